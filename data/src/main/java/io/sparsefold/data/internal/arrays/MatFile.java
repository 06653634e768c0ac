package io.sparsefold.data.internal.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.TempFiles;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.input.BoundedInputStream;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5File;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.format.Mat5Type;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.Char;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;
import us.hebi.matlab.mat.types.Struct;

/**
 * MATLAB v5, v6 and v7, through the MAT File Library. It is given one variable at a time, when that
 * is wanted.
 */
public final class MatFile {
  /** Keeps large variables out of the heap. */
  public static final BufferAllocator BUFFERS =
      new BufferAllocator() {
        @Override
        public ByteBuffer allocate(int bytes) {
          return TempFiles.buffer(bytes);
        }

        @Override
        public void release(ByteBuffer buffer) {}
      };

  private static final int HEADER = Mat5.FILE_HEADER_SIZE;
  private static final int TAG = Mat5.MATRIX_TAG_SIZE;

  private final Input input;
  private final List<StoredArray> arrays = new ArrayList<>();

  private MatFile(Input input) {
    this.input = input;
  }

  /** Whether the file is of this format, unless it is HDF5, as v7.3 is. */
  public static boolean recognises(Input input) {
    return hasHeader(input) || input.hasExtension(".mat");
  }

  private static boolean hasHeader(Input input) {
    return input.head().startsWith("\0\1IM", HEADER - 4)
        || input.head().startsWith("\1\0MI", HEADER - 4);
  }

  /** Lists its variables. The fields of a single struct count too, as {@code struct/field}. */
  public static DataFile open(Input input) throws IOException {
    if (!hasHeader(input)) {
      if (input.head().startsWith("MATLAB")) {
        throw new EOFException();
      }
      throw new InputException(
          "it is a MATLAB v4 file, or no MATLAB file at all; save it again with save -v7");
    }
    MatFile file = new MatFile(input);
    ByteBuffer tag =
        ByteBuffer.allocate(TAG)
            .order(
                input.head().startsWith("IM", HEADER - 2)
                    ? ByteOrder.LITTLE_ENDIAN
                    : ByteOrder.BIG_ENDIAN);
    try (Bytes bytes = Bytes.of(input.file())) {
      for (long at = HEADER; !bytes.endsAt(at); at += TAG + tag.getInt(4)) {
        bytes.read(at, tag.clear());
        if (tag.getInt(4) < 0) {
          throw new InputException(
              "a variable claims more than the 2 GB that its format allows; save it again with save -v7.3");
        }
        file.list(at, tag.getInt(4), tag.getInt(0) == Mat5Type.Compressed.id());
      }
    }
    return new ArrayFile(file.arrays);
  }

  private void list(long at, long size, boolean packed) throws IOException {
    List<Mat5Reader.EntryHeader> headers = new ArrayList<>();
    // Objects pass any filter.
    read(at, TAG + size, false, header -> !headers.add(header))
        .getEntries()
        .forEach(entry -> arrays.add(OtherArray.of(entry.getName(), "object", List.of(), null)));
    List<Array> loaded = new ArrayList<>();
    IOSupplier<Array> value =
        () -> {
          if (loaded.isEmpty()) {
            // Inflated here, because the library stops short of the checksum.
            loaded.add(
                read(packed ? at + TAG : at, packed ? size : TAG + size, packed, header -> true)
                    .getArray(0));
          }
          return loaded.get(0);
        };
    for (Mat5Reader.EntryHeader header : headers) {
      if (!header.getName().isEmpty()) { // The nameless one is MATLAB's own store for objects.
        add(header.getName(), header.getType(), header.getDimensions(), header.isComplex(), value);
      }
    }
  }

  /** Reads some of the bytes as a file of their own. */
  private Mat5File read(long at, long size, boolean inflate, Mat5Reader.EntryFilter filter)
      throws IOException {
    try (InputStream file = IOUtils.buffer(Files.newInputStream(input.file()), 1 << 16)) {
      file.skipNBytes(at);
      InputStream part = BoundedInputStream.builder().setInputStream(file).setMaxCount(size).get();
      InputStream header = new ByteArrayInputStream(input.head().getBytes(ISO_8859_1), 0, HEADER);
      InputStream whole =
          new SequenceInputStream(header, inflate ? new InflaterInputStream(part) : part);
      return Mat5.newReader(Sources.wrapInputStream(whole, 1 << 16))
          .setBufferAllocator(BUFFERS)
          .setEntryFilter(filter)
          .disableSubsystemProcessing()
          .readMat();
    } catch (IOException e) {
      // The library wraps every failure.
      throw e.getCause() instanceof IOException cause
          ? cause
          : new IOException(
              e.getCause() instanceof InputException own ? own.getMessage() : null, e);
    }
  }

  private void add(
      String name, MatlabType type, int[] sizes, boolean complex, IOSupplier<Array> value)
      throws IOException {
    List<Long> shape = Arrays.stream(sizes).mapToObj(Integer::toUnsignedLong).toList();
    if (type == MatlabType.Structure && shape.equals(List.of(1L, 1L))) {
      Struct struct = (Struct) value.get();
      for (String key : struct.getFieldNames()) {
        Array field = struct.get(key);
        add(
            name + "/" + key,
            field instanceof Sparse ? MatlabType.Sparse : field.getType(),
            field.getDimensions(),
            field instanceof Matrix numbers && numbers.isComplex(),
            () -> field);
      }
      return;
    }
    arrays.add(
        complex
            ? OtherArray.of(name, "complex", shape, null)
            : switch (type) {
              case Sparse ->
                  new ScatteredArray(
                      name,
                      "float64",
                      shape.get(0),
                      shape.get(1),
                      to ->
                          ((Sparse) value.get())
                              .forEach(
                                  (row, column, real, imaginary) -> to.visit(row, column, real)));
              case Character, Cell ->
                  OtherArray.of(name, type.toString(), shape, () -> texts(value.get()));
              case Structure, Object, Function, Opaque ->
                  OtherArray.of(name, type.toString(), shape, null);
              default -> dense(name, type, shape, value);
            });
  }

  private static List<String> texts(Array array) {
    if (array instanceof Cell cells) {
      return IntStream.range(0, cells.getNumElements())
          .mapToObj(i -> String.join("", texts(cells.get(i))))
          .toList();
    } else if (array instanceof Char text) {
      return List.of(text.asCharSequence().toString());
    }
    throw new InputException("its cells hold more than text; save them as a plain vector");
  }

  private static StoredArray dense(
      String name, MatlabType type, List<Long> shape, IOSupplier<Array> value) throws IOException {
    char kind =
        type == MatlabType.Single || type == MatlabType.Double ? 'f' : type.toString().charAt(0);
    NpyType numbers =
        new NpyType(kind, Mat5Type.fromNumericalType(type).bytes(), ByteOrder.BIG_ENDIAN);
    HyperslabReader reader =
        new ContiguousHyperslabReader(
            new Values(value, numbers), 0, DenseArray.reversed(shape), numbers.bytes(), false);
    return new DenseArray(name, shape, true, numbers, reader);
  }

  /** A matrix in column order and in its own class. The file may hold it in a narrower type. */
  private record Values(IOSupplier<Array> value, NpyType type) implements Bytes {
    @Override
    public void read(long position, ByteBuffer into) throws IOException {
      Matrix matrix = (Matrix) value.get();
      into.order(type.order());
      for (int i = (int) (position / type.bytes()); into.hasRemaining(); i++) {
        switch (type.isInteger() ? type.bytes() : -type.bytes()) {
          case -4 -> into.putFloat(matrix.getFloat(i));
          case -8 -> into.putDouble(matrix.getDouble(i));
          case 1 -> into.put((byte) matrix.getLong(i));
          case 2 -> into.putShort((short) matrix.getLong(i));
          case 4 -> into.putInt((int) matrix.getLong(i));
          default -> into.putLong(matrix.getLong(i));
        }
      }
    }

    @Override
    public double atMost() {
      return 8.0 * Integer.MAX_VALUE;
    }

    @Override
    public void close() {}
  }
}
