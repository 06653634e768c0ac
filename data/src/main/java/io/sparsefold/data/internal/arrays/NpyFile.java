package io.sparsefold.data.internal.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.input.BoundedInputStream;

/** NumPy's file of one array. */
public final class NpyFile {
  private NpyFile() {}

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return input.head().startsWith("\u0093NUMPY") || input.hasExtension(".npy");
  }

  /** Reads its header. */
  public static DataFile open(Input input) throws IOException {
    return new ArrayFile(List.of(array("", input::stream, input.bytes())));
  }

  /** The array in some bytes, which are also given as a stream. */
  static StoredArray array(String name, IOSupplier<InputStream> opener, Bytes bytes)
      throws IOException {
    NpyHeader header;
    long start;
    try (InputStream in = opener.get()) {
      BoundedInputStream counted = BoundedInputStream.builder().setInputStream(in).get();
      header = NpyHeader.read(counted);
      start = counted.getCount();
    }
    List<Long> shape = Arrays.stream(header.shape()).boxed().toList();
    List<Long> stored = header.fortranOrder() ? DenseArray.reversed(shape) : shape;
    String descriptor = header.descriptor();
    if (descriptor.matches("[<>|][US][1-9]\\d{0,4}")) {
      return OtherArray.of(name, "text", shape, () -> strings(header, bytes, start));
    }
    if (!NpyType.isReal(descriptor)) {
      return OtherArray.of(name, otherType(descriptor), shape, null);
    }
    NpyType type = header.type();
    HyperslabReader reader =
        new ContiguousHyperslabReader(bytes, start, stored, type.bytes(), true);
    return new DenseArray(name, shape, header.fortranOrder(), type, reader);
  }

  private static String otherType(String descriptor) {
    if (descriptor.matches(".c\\d+")) {
      return "complex";
    }
    return descriptor.matches(".O") ? "pickled objects" : descriptor;
  }

  private static List<String> strings(NpyHeader header, Bytes bytes, long start)
      throws IOException {
    String descriptor = header.descriptor();
    boolean wide = descriptor.charAt(1) == 'U';
    int size = Integer.parseInt(descriptor.substring(2)) * (wide ? 4 : 1);
    Charset charset =
        wide ? Charset.forName(descriptor.charAt(0) == '>' ? "UTF-32BE" : "UTF-32LE") : UTF_8;
    Limits.requireHeap(header.values() * (2 * size + 48), "its text", "check that it is whole");
    int count = (int) header.values();
    ByteBuffer all =
        new ContiguousHyperslabReader(bytes, start, List.of((long) count), size, true)
            .read(true, 0, count);
    List<String> strings = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      strings.add(charset.decode(all.slice(i * size, size)).toString().replace("\0", ""));
    }
    return strings;
  }
}
