package io.sparsefold.data.internal.arrays;

import com.github.luben.zstd.Zstd;
import io.jhdf.filter.FilterManager;
import io.jhdf.object.message.FilterPipelineMessage;
import io.jhdf.object.message.FilterPipelineMessage.FilterInfo;
import io.sparsefold.core.internal.MessageText;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The filter pipeline of an HDF5 dataset. Any chunk may have skipped some of its filters. */
final class Hdf5Filters {
  private static final int FLETCHER32 = 3;
  private static final int BITSHUFFLE = 32008;
  private static final int ZSTD = 32015;

  /** Deflate, shuffle, LZF and LZ4 beside those above. */
  private static final Set<Integer> SUPPORTED =
      Set.of(1, 2, 32000, 32004, FLETCHER32, BITSHUFFLE, ZSTD);

  private Hdf5Filters() {}

  private static List<FilterInfo> of(Hdf5Object dataset) {
    return dataset.header.getMessagesOfType(FilterPipelineMessage.class).stream()
        .flatMap(message -> message.getFilters().stream())
        .toList();
  }

  /** The name of the first filter that cannot be undone, or null. */
  static @Nullable String unsupported(Hdf5Object dataset) {
    for (FilterInfo filter : of(dataset)) {
      if (filter.getId() == BITSHUFFLE && filter.getData().length > 4 && filter.getData()[4] == 3) {
        return "bitshuffle with Zstandard";
      } else if (!SUPPORTED.contains(filter.getId())) {
        // A plug-in leaves its name in the file.
        String plugIn = filter.getId() + " " + MessageText.quote(filter.getName());
        return Map.of(4, "szip", 5, "n-bit", 6, "scale-offset")
            .getOrDefault(filter.getId(), plugIn);
      }
    }
    return null;
  }

  /** Undoes the filters, last first. */
  static byte[] decode(Hdf5Object dataset, byte[] stored, BitSet skipped, int size)
      throws IOException {
    List<FilterInfo> filters = of(dataset);
    byte[] bytes = stored;
    for (int i = filters.size(); (i = skipped.previousClearBit(i - 1)) >= 0; ) {
      bytes =
          switch (filters.get(i).getId()) {
            case FLETCHER32 -> withoutChecksum(bytes);
            case ZSTD -> Zstd.decompress(bytes, size + 4);
            default -> FilterManager.getPipeline(List.of(filters.get(i))).decode(bytes);
          };
    }
    if (bytes.length < size) {
      throw new IOException("a chunk has too few values");
    }
    return bytes;
  }

  /** jhdf would drop the checksum untested. Its sums are of big-endian words, modulo 65535. */
  private static byte[] withoutChecksum(byte[] bytes) throws IOException {
    int length = bytes.length - 4;
    long low = 0;
    long high = 0;
    for (int i = 0; i < length; i += 2) {
      low += (bytes[i] & 0xff) << 8 | (i + 1 < length ? bytes[i + 1] & 0xff : 0);
      high = (high + low) % 0xffff;
    }
    int stored = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(length);
    if ((stored & 0xffff) % 0xffff != low % 0xffff || (stored >>> 16) % 0xffff != high) {
      throw new IOException("a chunk's checksum is wrong");
    }
    return Arrays.copyOf(bytes, length);
  }
}
