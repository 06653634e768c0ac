package io.sparsefold.models.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.npy.Npy;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ArchiveWriter} wrote, and checks every entry against its checksum. */
public final class ArchiveReader implements AutoCloseable {
  private static final int MAX_MANIFEST = 64 << 20;

  private final @Nullable ZipFile zip;

  /** The entries of a stream, which can only be read in order. */
  private final Map<String, byte[]> streamed = new HashMap<>();

  private interface Parser<T> {
    T parse(InputStream in) throws IOException;
  }

  /** Opens an archive when it is wanted. */
  public interface Opener {
    /** Opens it. */
    ArchiveReader open() throws IOException;
  }

  /** Opens an archive. */
  public ArchiveReader(Path file) throws IOException {
    zip = new ZipFile(file.toFile());
  }

  /** Reads all of an archive from a stream, and leaves the stream open. */
  public ArchiveReader(InputStream in) throws IOException {
    zip = null;
    ZipInputStream entries = new ZipInputStream(in); // It checks the checksums itself.
    for (ZipEntry entry = entries.getNextEntry(); entry != null; entry = entries.getNextEntry()) {
      streamed.put(entry.getName(), entries.readAllBytes());
    }
    if (streamed.isEmpty()) {
      throw new ZipException("not a zip");
    }
  }

  /** The manifest. */
  public Fields manifest() throws IOException {
    String text = read("manifest.json", in -> new String(in.readNBytes(MAX_MANIFEST), UTF_8));
    try {
      return new Fields(JsonParser.object().from(text));
    } catch (StackOverflowError e) {
      throw new InputException("manifest.json is nested too deeply", e);
    } catch (JsonParserException e) {
      throw new InputException("manifest.json is not JSON: " + e.getMessage(), e);
    }
  }

  /** A vector of finite values. */
  public float[] vector(String name) throws IOException {
    DenseMatrix matrix = dense(name);
    if (matrix.rows() != 1) {
      throw new InputException(name + ".npy is not a vector");
    }
    return matrix.row(0);
  }

  /** A dense matrix of finite values. */
  public DenseMatrix dense(String name) throws IOException {
    DenseMatrix matrix = read(name + ".npy", Npy::readMatrix);
    for (float[] row : matrix.array()) {
      for (float value : row) { // No kernel: a command picks those once it has read its model.
        if (!Float.isFinite(value)) {
          throw new InputException(name + ".npy holds a value that is not finite");
        }
      }
    }
    return matrix;
  }

  /** A matrix, dense or sparse as it was written. */
  public Matrix matrix(String name) throws IOException {
    if (!has(name + "_indptr.npy")) {
      return dense(name);
    }
    int[] shape = read(name + "_shape.npy", Npy::readInts);
    int[] starts = read(name + "_indptr.npy", Npy::readInts);
    int[] indices = read(name + "_indices.npy", Npy::readInts);
    float[] values = vector(name + "_data");
    InputException unfit = new InputException("the arrays of " + name + " do not fit each other");
    if (shape.length != 2 || shape[0] < 0 || starts.length != shape[0] + 1) {
      throw unfit;
    }
    SparseVector[] rows = new SparseVector[shape[0]];
    for (int i = 0; i < rows.length; i++) {
      int from = starts[i];
      int to = starts[i + 1];
      if (from < 0 || from > to || to > Math.min(indices.length, values.length)) {
        throw unfit;
      }
      rows[i] =
          SparseVector.of(
              shape[1],
              Arrays.copyOfRange(indices, from, to),
              Arrays.copyOfRange(values, from, to));
    }
    return SparseMatrix.of(rows, shape[1]);
  }

  @Override
  public void close() throws IOException {
    if (zip != null) {
      zip.close();
    }
  }

  boolean has(String name) {
    return zip != null ? zip.getEntry(name) != null : streamed.containsKey(name);
  }

  private <T> T read(String name, Parser<T> parser) throws IOException {
    if (!has(name)) {
      throw new InputException("it has no " + name);
    }
    if (zip == null) {
      return parser.parse(new ByteArrayInputStream(Objects.requireNonNull(streamed.get(name))));
    }
    ZipEntry entry = zip.getEntry(name);
    CRC32 checksum = new CRC32();
    try (InputStream in =
        new BufferedInputStream(
            new CheckedInputStream(zip.getInputStream(entry), checksum), 1 << 16)) {
      T value = parser.parse(in);
      if (in.read() >= 0 || checksum.getValue() != entry.getCrc()) {
        throw new InputException(name + " fails its checksum");
      }
      return value;
    }
  }
}
