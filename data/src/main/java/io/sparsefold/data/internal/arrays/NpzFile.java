package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.UnpackedBytes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.apache.commons.io.function.IOSupplier;

/** NumPy's zip of arrays, which may be the parts of one SciPy sparse matrix. */
public final class NpzFile {
  private NpzFile() {}

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return input.head().startsWith("PK\3\4") || input.hasExtension(".npz");
  }

  /** Reads the headers of its arrays. */
  public static DataFile open(Input input) throws IOException {
    ZipFile zip = input.hold(new ZipFile(input.file().toFile()));
    long size = Files.size(input.file());
    Map<String, StoredArray> arrays = new LinkedHashMap<>();
    for (ZipEntry entry : Collections.list(zip.entries())) {
      if (entry.getName().endsWith(".npy")) {
        String name = entry.getName().replaceFirst("\\.npy$", "");
        IOSupplier<InputStream> opener = () -> checked(zip, entry);
        Bytes bytes =
            input.hold(new UnpackedBytes(opener, Math.min(size, entry.getCompressedSize())));
        arrays.put(name, NpyFile.array(name, opener, bytes));
      }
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
          throw new ZipException("the checksum of " + entry.getName() + " is wrong");
        }
        return count;
      }
    };
  }
}
