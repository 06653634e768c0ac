package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** IDX, the format of MNIST: two zero bytes, a type, a rank, the sizes, and big-endian values. */
public final class IdxFile {
  private static final Map<Integer, String> TYPES =
      Map.of(0x08, ">u1", 0x09, ">i1", 0x0b, ">i2", 0x0c, ">i4", 0x0d, ">f4", 0x0e, ">f8");

  private IdxFile() {}

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    String head = input.head();
    return head.length() >= 4 && head.startsWith("\0\0") && TYPES.containsKey((int) head.charAt(2));
  }

  /** Reads its header. */
  public static DataFile open(Input input) throws IOException {
    NpyType type = NpyType.parse(TYPES.getOrDefault((int) input.head().charAt(2), ""));
    int rank = input.head().charAt(3);
    if (rank == 0) {
      throw new InputException("its IDX header is damaged: it gives no sizes");
    }
    Bytes bytes = input.bytes();
    ByteBuffer sizes = ByteBuffer.allocate(4 * rank);
    bytes.read(4, sizes);
    List<Long> shape =
        IntStream.range(0, rank)
            .mapToObj(i -> Integer.toUnsignedLong(sizes.getInt(4 * i)))
            .toList();
    HyperslabReader reader =
        new ContiguousHyperslabReader(bytes, 4 + 4L * rank, shape, type.bytes(), true);
    return new ArrayFile(List.of(new DenseArray("", shape, false, type, reader)));
  }
}
