package io.sparsefold.data.internal.write;

import io.sparsefold.core.SparseVector;
import io.sparsefold.data.internal.read.TempFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Serializable;
import us.hebi.matlab.mat.format.Mat5Type;
import us.hebi.matlab.mat.format.Mat5WriteUtil;
import us.hebi.matlab.mat.types.AbstractArray;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Sink;

/** A sparse matrix for the MAT File Library, which can read one but not make one. */
final class SparseVariable extends AbstractArray
    implements Mat5Serializable, Mat5Serializable.Mat5Attributes {
  /** A spooled nonzero: its row, column and value. */
  private static final int ENTRY = 12;

  private final ByteBuffer entries;
  private final int nonzeros;

  SparseVariable(int rows, int columns, ByteBuffer entries) {
    super(Mat5.dims(rows, columns));
    this.entries = entries;
    nonzeros = entries.limit() / ENTRY;
  }

  /** Appends a row's entries, as the constructor takes them. */
  static void spool(int index, SparseVector row, Output spool) throws IOException {
    for (int k = 0; k < row.nonzeros(); k++) {
      spool.room(ENTRY).putInt(index).putInt(row.indices()[k]).putFloat(row.values()[k]);
    }
  }

  @Override
  public int getMat5Size(String name) {
    return Mat5.MATRIX_TAG_SIZE
        + Mat5WriteUtil.computeArrayHeaderSize(name, this)
        + Mat5Type.Int32.computeSerializedSize(nonzeros)
        + Mat5Type.Int32.computeSerializedSize(getNumCols() + 1)
        + Mat5Type.Double.computeSerializedSize(nonzeros);
  }

  /** Sorts the entries into columns by counting. */
  @Override
  public void writeMat5(String name, boolean isGlobal, Sink sink) throws IOException {
    int[] next = new int[getNumCols() + 1];
    for (int k = 0; k < nonzeros; k++) {
      next[entries.getInt(ENTRY * k + 4) + 1]++;
    }
    Arrays.parallelPrefix(next, Integer::sum);
    ByteBuffer starts = ByteBuffer.allocate(4 * next.length).order(sink.order());
    starts.asIntBuffer().put(next);
    ByteBuffer rows = TempFiles.buffer(4 * nonzeros).order(sink.order());
    ByteBuffer values = TempFiles.buffer(8 * nonzeros).order(sink.order());
    for (int k = 0; k < nonzeros; k++) {
      int place = next[entries.getInt(ENTRY * k + 4)]++;
      rows.putInt(4 * place, entries.getInt(ENTRY * k));
      values.putDouble(8 * place, entries.getFloat(ENTRY * k + 8));
    }
    Mat5WriteUtil.writeMatrixTag(name, this, sink);
    Mat5WriteUtil.writeArrayHeader(name, isGlobal, this, sink);
    write(Mat5Type.Int32, rows, sink);
    write(Mat5Type.Int32, starts, sink);
    write(Mat5Type.Double, values, sink);
  }

  private static void write(Mat5Type type, ByteBuffer values, Sink sink) throws IOException {
    int count = values.limit() / type.bytes();
    type.writeTag(count, sink);
    sink.writeByteBuffer(values);
    type.writePadding(count, sink);
  }

  @Override
  public MatlabType getType() {
    return MatlabType.Sparse;
  }

  @Override
  public int getNzMax() {
    return Math.max(1, nonzeros);
  }

  @Override
  public boolean isLogical() {
    return false;
  }

  @Override
  public boolean isComplex() {
    return false;
  }

  @Override
  protected int subHashCode() {
    return entries.hashCode();
  }

  @Override
  protected boolean subEqualsGuaranteedSameClass(Object other) {
    return entries.equals(((SparseVariable) other).entries);
  }

  @Override
  public void close() {}
}
