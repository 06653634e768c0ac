package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.commons.io.input.BoundedInputStream;

/** NumPy's file of one array, and its zip of several, which may be the parts of a sparse matrix. */
public final class NumpyFiles {
  private NumpyFiles() {}

  /** Reads the header of an npy file. */
  public static DataFile npy(Input input) throws IOException {
    return new ArrayFile(List.of(array("", input.bytes())));
  }

  /** Reads the headers of an npz file. */
  public static DataFile npz(Input input) throws IOException {
    ZipFile zip = input.hold(new ZipFile(input.file().toFile()));
    Map<String, StoredArray> arrays = new LinkedHashMap<>();
    for (ZipEntry entry : zip.stream().filter(it -> it.getName().endsWith(".npy")).toList()) {
      String name = entry.getName().replaceFirst("\\.npy$", "");
      long size = Math.min(Files.size(input.file()), entry.getCompressedSize());
      arrays.put(name, array(name, input.hold(new Bytes(() -> checked(zip, entry), size))));
    }
    if (arrays.isEmpty()) {
      throw new InputException(
          "it is a zip file without NumPy arrays; unpack it, or save a spreadsheet as CSV");
    }
    List<StoredArray> all = new ArrayList<>(arrays.values());
    arrays.values().removeIf(RowVectors::isOne);
    if (ScipyMatrix.isAmong(arrays)) {
      all.removeAll(arrays.values());
      all.add(0, new ScipyMatrix(arrays).array());
    }
    return new ArrayFile(all);
  }

  /** {@link ZipFile} does not test checksums. */
  private static InputStream checked(ZipFile zip, ZipEntry entry) throws IOException {
    return new CheckedInputStream(zip.getInputStream(entry), new CRC32()) {
      @Override
      public int read(byte[] into, int at, int length) throws IOException {
        int count = super.read(into, at, length);
        if (count < 0 && getChecksum().getValue() != entry.getCrc()) {
          throw new IOException("the checksum of " + entry.getName() + " is wrong");
        }
        return count;
      }
    };
  }

  public static StoredArray array(String name, Bytes bytes) throws IOException {
    try (BoundedInputStream in =
        BoundedInputStream.builder().setInputStream(bytes.stream()).get()) {
      NpyHeader header = NpyHeader.read(in);
      long start = in.getCount();
      List<Long> shape = Arrays.stream(header.shape()).boxed().toList();
      String code = header.descriptor();
      if (code.matches("[<>|][US][1-9]\\d{0,4}")) {
        return new StoredArray.Other(
            new Variable(name, "text", shape), () -> strings(header, bytes, start));
      } else if (!NpyType.isReal(code)) {
        String type = code.replaceFirst("^.c\\d+$", "complex").replace("|O", "pickled objects");
        return new StoredArray.Other(new Variable(name, type, shape), null);
      }
      NpyType type = header.type();
      List<Long> stored = header.fortranOrder() ? DenseArray.reversed(shape) : shape;
      DenseArray.Reader reader = new ContiguousReader(bytes, start, stored, type.bytes(), true);
      return new DenseArray(
          new Variable(name, type.name(), shape), header.fortranOrder(), type, reader);
    }
  }

  private static List<String> strings(NpyHeader header, Bytes bytes, long start)
      throws IOException {
    String code = header.descriptor();
    boolean wide = code.charAt(1) == 'U';
    int size = Integer.parseInt(code.substring(2)) * (wide ? 4 : 1);
    Charset charset =
        Charset.forName(!wide ? "UTF-8" : code.startsWith(">") ? "UTF-32BE" : "UTF-32LE");
    Limits.requireHeap(header.values() * (2 * size + 48), "its text", "check that it is whole");
    int count = (int) header.values();
    ByteBuffer all =
        new ContiguousReader(bytes, start, List.of((long) count), size, true).read(true, 0, count);
    return IntStream.range(0, count)
        .mapToObj(i -> charset.decode(all.slice(i * size, size)).toString().replace("\0", ""))
        .toList();
  }
}
