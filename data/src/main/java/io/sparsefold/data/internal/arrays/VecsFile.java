package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Map;

/**
 * The fvecs, ivecs and bvecs files of nearest-neighbour search: each vector is its length as an
 * int32, then its values. Only the extension tells their type.
 */
public final class VecsFile {
  private static final Map<String, String> TYPES =
      Map.of(".fvecs", "<f4", ".ivecs", "<i4", ".bvecs", "|u1");

  private VecsFile() {}

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return TYPES.keySet().stream().anyMatch(input::hasExtension);
  }

  /** Takes the width from the first vector, and the number of rows from the file's size. */
  public static DataFile open(Input input) throws IOException {
    NpyType type =
        TYPES.entrySet().stream()
            .filter(entry -> input.hasExtension(entry.getKey()))
            .map(entry -> NpyType.parse(entry.getValue()))
            .findFirst()
            .orElseThrow();
    Bytes bytes = Bytes.of(input.file());
    return ArrayFile.of(bytes, () -> List.of(array(bytes, type)));
  }

  private static StoredArray array(Bytes bytes, NpyType type) throws IOException {
    ByteBuffer first = ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN);
    bytes.read(0, first);
    int width = first.getInt(0);
    long size = (long) bytes.atMost();
    long stride = 4 + (long) width * type.bytes();
    if (width < 1 || width > Limits.WIDTH || size % stride != 0) {
      throw new InputException(
          "its %d bytes are not whole %s vectors of length %d, as the first is; it is cut short, its vectors differ in length, or its extension is wrong"
              .formatted(size, type.name(), width));
    }
    long rows = size / stride;
    HyperslabReader reader = new VectorReader(bytes, rows, width, type.bytes());
    return new DenseArray("", List.of(rows, (long) width), false, type, reader);
  }

  /** Checks the length before each vector, and leaves it out. */
  private record VectorReader(Bytes bytes, long rows, int width, int valueBytes)
      implements HyperslabReader {
    @Override
    public int chunkLength(boolean firstAxis) {
      return firstAxis ? 1 : width;
    }

    @Override
    public ByteBuffer read(boolean firstAxis, long from, int count) throws IOException {
      long firstRow = firstAxis ? from : 0;
      int height = firstAxis ? count : Math.toIntExact(rows);
      int skipped = firstAxis ? 0 : (int) from * valueBytes;
      int kept = (firstAxis ? width : count) * valueBytes;
      int stride = 4 + width * valueBytes;
      ByteBuffer stored =
          ByteBuffer.allocate(Math.multiplyExact(height, stride)).order(ByteOrder.LITTLE_ENDIAN);
      bytes.read(firstRow * stride, stored);
      ByteBuffer values = ByteBuffer.allocate(height * kept);
      for (int i = 0; i < height; i++) {
        if (stored.getInt(i * stride) != width) {
          throw new InputException(
              "vector %d has length %d, but the first has %d; give all the same length"
                  .formatted(firstRow + i + 1, stored.getInt(i * stride), width));
        }
        values.put(stored.array(), i * stride + 4 + skipped, kept);
      }
      return values.flip();
    }
  }
}
