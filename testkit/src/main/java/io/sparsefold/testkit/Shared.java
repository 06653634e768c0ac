package io.sparsefold.testkit;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.jhdf.HdfFile;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.npy.Npy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.zip.ZipFile;

/**
 * Real data under {@code SPARSEFOLD_SHARED}. Without it, a test that reads it is skipped: at once
 * if it is marked {@link RealData}, and else when it comes to read.
 */
public final class Shared {
  /**
   * Maven passes the variable as a property. It is read itself for other runners, such as an IDE's.
   */
  private static final String FOLDER =
      System.getProperty(
          "sparsefold.shared", System.getenv().getOrDefault("SPARSEFOLD_SHARED", ""));

  private Shared() {}

  /** A file such as {@code data/usps/usps.h5}. */
  public static Path path(String relative) {
    assumeTrue(isPresent(), "needs real data: set SPARSEFOLD_SHARED");
    return Path.of(FOLDER, relative);
  }

  static boolean isPresent() {
    return !FOLDER.isEmpty();
  }

  /** An array of the reference answers, such as {@code dictionary} or {@code test_lasso}. */
  public static DenseMatrix reference(String name) {
    try (ZipFile zip = new ZipFile(path("reference/usps.npz").toFile())) {
      return Npy.readMatrix(zip.getInputStream(zip.getEntry(name + ".npy")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The raw USPS rows of the part {@code train} or {@code test}. */
  public static DenseMatrix usps(String part) {
    return DenseMatrix.of((float[][]) uspsArray(part + "/data"));
  }

  /** The same rows scaled to length 1, as the reference answers have them. */
  public static DenseMatrix uspsUnit(String part) {
    return Synthetic.toUnit(usps(part));
  }

  /** The digit of each of those rows. */
  public static int[] uspsLabels(String part) {
    return (int[]) uspsArray(part + "/target");
  }

  private static Object uspsArray(String name) {
    try (HdfFile file = new HdfFile(path("data/usps/usps.h5"))) {
      return file.getDatasetByPath(name).getData();
    }
  }
}
