package io.sparsefold.data.internal.arrays;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.arrays.StoredArray.Other;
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
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;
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
public record MatFile(Input input, List<StoredArray> arrays) {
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

  /** Lists its variables. The fields of a single struct count too, as {@code struct/field}. */
  public static DataFile open(Input input) throws IOException {
    boolean little = input.head().startsWith("\0\1IM", HEADER - 4);
    if (!little && !input.head().startsWith("\1\0MI", HEADER - 4)) {
      if (input.head().startsWith("MATLAB")) {
        throw new EOFException();
      }
      throw new InputException(
          "it is a MATLAB v4 file, or no MATLAB file at all; save it again with save -v7");
    }
    MatFile file = new MatFile(input, new ArrayList<>());
    ByteBuffer tag = ByteBuffer.allocate(TAG).order(little ? LITTLE_ENDIAN : BIG_ENDIAN);
    Bytes bytes = input.bytes();
    for (long at = HEADER; !bytes.endsAt(at); at += TAG + tag.getInt(4)) {
      if (bytes.read(at, tag.clear()).getInt(4) < 0) {
        throw new InputException(
            "a variable claims more than the 2 GB that its format allows; save it again with save -v7.3");
      }
      file.list(at, tag.getInt(4), tag.getInt(0) == Mat5Type.Compressed.id());
    }
    return new ArrayFile(file.arrays);
  }

  private void list(long at, long size, boolean packed) throws IOException {
    List<Mat5Reader.EntryHeader> headers = new ArrayList<>();
    // Objects pass any filter.
    for (var object : read(at, TAG + size, false, header -> !headers.add(header)).getEntries()) {
      arrays.add(new Other(new Variable(object.getName(), "object", List.of()), null));
    }
    // Inflated here, because the library stops short of the checksum.
    IOSupplier<Mat5File> whole =
        () -> read(packed ? at + TAG : at, packed ? size : TAG + size, packed, header -> true);
    Lazy<Array> value = new Lazy<>(() -> Uncheck.get(whole).getArray(0));
    headers.removeIf(it -> it.getName().isEmpty()); // That is MATLAB's own store for objects.
    for (Mat5Reader.EntryHeader it : headers) {
      add(it.getName(), it.getType(), it.getDimensions(), it.isComplex(), value::get);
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
      Throwable cause = e.getCause(); // The library wraps every failure.
      boolean told = cause instanceof IOException || cause instanceof InputException;
      throw new IOException(told ? Objects.requireNonNull(cause).getMessage() : null, e);
    }
  }

  private void add(
      String name, MatlabType type, int[] sizes, boolean complex, Supplier<Array> value) {
    List<Long> shape = Arrays.stream(sizes).mapToObj(Integer::toUnsignedLong).toList();
    if (type == MatlabType.Structure && shape.equals(List.of(1L, 1L))) {
      Struct struct = (Struct) value.get();
      for (String key : struct.getFieldNames()) {
        Array field = struct.get(key);
        MatlabType own = field instanceof Sparse ? MatlabType.Sparse : field.getType();
        boolean twofold = field instanceof Matrix numbers && numbers.isComplex();
        add(name + "/" + key, own, field.getDimensions(), twofold, () -> field);
      }
      return;
    }
    String kind = type.toString().replace("single", "float32").replace("double", "float64");
    Variable entry =
        new Variable(name, complex ? "complex" : kind.replace("sparse", "sparse float64"), shape);
    NpyType wide = new NpyType(kind.charAt(0), 8, BIG_ENDIAN);
    arrays.add(
        switch (complex ? MatlabType.Opaque : type) {
          case Sparse ->
              SparseArray.scattered(
                  entry,
                  to -> ((Sparse) value.get()).forEach((i, j, real, none) -> to.visit(i, j, real)));
          case Character, Cell -> new Other(entry, () -> texts(value.get()));
          case Structure, Object, Function, Opaque -> new Other(entry, null);
          default -> new DenseArray(entry, true, wide, reader(wide.isInteger(), value));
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

  /** A matrix in column order, whose values are widened to eight bytes. */
  private static DenseArray.Reader reader(boolean whole, Supplier<Array> value) {
    return (lastAxis, from, count) -> {
      Matrix matrix = (Matrix) value.get();
      int length = matrix.getDimensions()[lastAxis ? matrix.getNumDimensions() - 1 : 0];
      int width = matrix.getNumElements() / length;
      ByteBuffer slab = ByteBuffer.allocate(8 * width * count);
      for (int k = 0; k < width * count; k++) {
        int i =
            (int) (lastAxis ? from * width + k : from + (long) length * (k / count) + k % count);
        slab.putLong(whole ? matrix.getLong(i) : Double.doubleToRawLongBits(matrix.getDouble(i)));
      }
      return slab.flip();
    };
  }
}
