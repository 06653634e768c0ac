package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.models.Model;
import java.nio.file.Files;

/**
 * Prepares the kernels of a process that runs one command. {@code bin/jvm.options} enables both
 * steps.
 */
final class VectorApi {
  private static final String SMALL_JOB = "sparsefold.smallJob";

  /** Scalar code does about so many multiply-adds while C2 would compile the vector code. */
  private static final double SMALL_WORK = 2e9;

  /**
   * The multiply-adds for each atom in a network's later layers, and for each stored value in an
   * index.
   */
  private static final int PASSES = 128;

  private VectorApi() {}

  /** Loads the module, as {@code --add-modules} would with a warning that no flag silences. */
  static void load() {
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, "jdk.incubator.vector");
    } catch (ReflectiveOperationException e) {
      // The kernels then say which flag they lack.
    }
  }

  /**
   * Picks the kernels by the size of a job. They are fixed at their first use, so call this before.
   */
  static void suit(Model model, Dataset data, boolean exact) {
    if ("auto".equals(System.getProperty(SMALL_JOB))) {
      double rows =
          data.knownRows().isPresent()
              ? (double) data.knownRows().getAsLong()
              : bytes(data) / Float.BYTES / model.inputWidth();
      System.setProperty(SMALL_JOB, Boolean.toString(work(model, rows, exact) < SMALL_WORK));
    }
  }

  /**
   * Roughly, the multiply-adds of the products with the atoms, and of the search for neighbours.
   */
  private static double work(Model model, double rows, boolean exact) {
    double width = model.inputWidth();
    double products = (rows + model.atoms()) * model.atoms() * (width + PASSES);
    return products + model.storedRows() * width * (PASSES + (exact ? rows : 0));
  }

  /** A pipe may hold any number of rows. */
  private static double bytes(Dataset data) {
    return data.files().stream()
        .mapToDouble(
            file -> Files.isRegularFile(file) ? file.toFile().length() : Double.POSITIVE_INFINITY)
        .reduce(Double::sum)
        .orElse(Double.POSITIVE_INFINITY);
  }
}
