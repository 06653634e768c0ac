package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.UnpackedBytes;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOSupplier;

/** NumPy's zip of arrays, which may be the parts of one SciPy sparse matrix. */
public final class NpzFile implements Closeable {
  private final ZipFile zip;
  private final long size;
  private final List<Bytes> opened = new ArrayList<>();

  private NpzFile(Input input) throws IOException {
    zip = new ZipFile(input.file().toFile());
    size = input.file().toFile().length();
  }

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return input.head().startsWith("PK\3\4") || input.hasExtension(".npz");
  }

  /** Reads the headers of its arrays. */
  public static DataFile open(Input input) throws IOException {
    NpzFile file = new NpzFile(input);
    return ArrayFile.of(file, file::arrays);
  }

  private List<StoredArray> arrays() throws IOException {
    Map<String, StoredArray> arrays = new LinkedHashMap<>();
    for (ZipEntry entry : Collections.list(zip.entries())) {
      if (entry.getName().endsWith(".npy")) {
        String name = entry.getName().replaceFirst("\\.npy$", "");
        IOSupplier<InputStream> opener = () -> checked(entry);
        Bytes bytes = new UnpackedBytes(opener, Math.min(size, entry.getCompressedSize()));
        opened.add(bytes);
        arrays.put(name, NpyFile.array(name, opener, bytes));
      }
    }
    if (arrays.isEmpty()) {
      throw new InputException(
          "it is a zip file without NumPy arrays; unpack it, or save a spreadsheet as CSV");
    }
    List<StoredArray> all = List.copyOf(arrays.values());
    arrays.values().removeIf(RowVectors::isOne);
    return ScipyMatrix.isAmong(arrays)
        ? Stream.concat(
                Stream.of(new ScipyMatrix(arrays).array()), all.stream().filter(RowVectors::isOne))
            .toList()
        : all;
  }

  /** {@link ZipFile} does not test checksums. */
  private InputStream checked(ZipEntry entry) throws IOException {
    return new CheckedInputStream(zip.getInputStream(entry), new CRC32()) {
      @Override
      public int read(byte[] into, int at, int length) throws IOException {
        int count = super.read(into, at, length);
        if (count < 0 && getChecksum().getValue() != entry.getCrc()) {
          throw new ZipException("the checksum of " + entry.getName() + " is wrong");
        }
        return count;
      }
    };
  }

  @Override
  public void close() throws IOException {
    try (zip) {
      IOUtils.close(opened.toArray(Bytes[]::new));
    }
  }
}
