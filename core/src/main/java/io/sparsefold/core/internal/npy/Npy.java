package io.sparsefold.core.internal.npy;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Whole npy arrays in row order. Memory grows with the values found, not with those claimed. */
public final class Npy {
  private Npy() {}

  /** Reads a matrix. A vector is one row. */
  public static DenseMatrix readMatrix(InputStream in) throws IOException {
    NpyHeader header = NpyHeader.read(in);
    long[] shape = header.shape();
    if (header.fortranOrder() || shape.length < 1 || shape.length > 2) {
      throw new InputException("an array is not a matrix stored row by row");
    }
    long rows = shape.length == 2 ? shape[0] : 1;
    long columns = shape[shape.length - 1];
    Limits.requireHeap((4.0 * columns + 24) * rows, "an array", "check that the file is whole");
    NpyType type = header.type();
    List<float[]> read = new ArrayList<>();
    for (long i = 0; i < rows; i++) {
      ByteBuffer bytes = values(in, type, (double) columns);
      float[] row = new float[(int) columns];
      type.next(bytes, row, 0, row.length);
      read.add(row);
    }
    return DenseMatrix.of(read.toArray(float[][]::new), (int) columns);
  }

  /** Reads all values of an array as whole numbers. */
  public static int[] readInts(InputStream in) throws IOException {
    NpyHeader header = NpyHeader.read(in);
    NpyType type = header.type();
    ByteBuffer bytes = values(in, type, header.values());
    int[] values = new int[(int) header.values()];
    Arrays.setAll(values, i -> (int) type.next(bytes));
    return values;
  }

  /** Writes a matrix as float32. */
  public static void write(OutputStream out, Matrix matrix) throws IOException {
    out.write(NpyHeader.of(NpyType.FLOAT32, matrix.rows(), matrix.columns()).bytes());
    float[] row = new float[matrix.columns()];
    for (int i = 0; i < matrix.rows(); i++) {
      matrix.copyRow(i, row);
      out.write(bytes(row.length, into -> into.asFloatBuffer().put(row)));
    }
  }

  /** Writes a vector as float32. */
  public static void write(OutputStream out, float[] vector) throws IOException {
    out.write(NpyHeader.of(NpyType.FLOAT32, vector.length).bytes());
    out.write(bytes(vector.length, into -> into.asFloatBuffer().put(vector)));
  }

  /** Writes a vector as int32. */
  public static void write(OutputStream out, int[] vector) throws IOException {
    out.write(NpyHeader.of(NpyType.INT32, vector.length).bytes());
    out.write(bytes(vector.length, into -> into.asIntBuffer().put(vector)));
  }

  private static byte[] bytes(int values, Consumer<ByteBuffer> filling) {
    ByteBuffer bytes = ByteBuffer.allocate(Math.multiplyExact(4, values));
    filling.accept(bytes.order(ByteOrder.LITTLE_ENDIAN));
    return bytes.array();
  }

  private static ByteBuffer values(InputStream in, NpyType type, double count) throws IOException {
    double size = count * type.bytes();
    if (size > Integer.MAX_VALUE - 8) {
      throw new InputException("an array claims " + Limits.size(size) + " in one piece");
    }
    byte[] bytes = in.readNBytes((int) size);
    if (bytes.length < size) {
      throw new InputException("an array ends before its last value");
    }
    return ByteBuffer.wrap(bytes).order(type.order());
  }
}
