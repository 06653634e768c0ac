package io.sparsefold.data.internal.arrays;

import com.github.luben.zstd.ZstdInputStream;
import io.jhdf.ObjectHeader;
import io.jhdf.filter.FilterManager;
import io.jhdf.object.message.FilterPipelineMessage;
import io.jhdf.object.message.FilterPipelineMessage.FilterInfo;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The filter pipeline of an HDF5 dataset. Any chunk may have skipped some of its filters. */
record Hdf5Filters(List<FilterInfo> filters) {
  private static final int FLETCHER32 = 3;
  private static final int BITSHUFFLE = 32008;
  private static final int ZSTD = 32015;

  /** Deflate, shuffle, LZF and LZ4 beside those above. */
  private static final Set<Integer> SUPPORTED =
      Set.of(1, 2, 32000, 32004, FLETCHER32, BITSHUFFLE, ZSTD);

  private static final Map<Integer, String> NAMES =
      Map.of(
          4,
          "szip",
          5,
          "n-bit",
          6,
          "scale-offset",
          307,
          "bzip2",
          32001,
          "Blosc",
          32013,
          "ZFP",
          32026,
          "Blosc2",
          BITSHUFFLE,
          "bitshuffle with Zstandard");

  static Hdf5Filters of(ObjectHeader header) {
    return new Hdf5Filters(
        header.getMessagesOfType(FilterPipelineMessage.class).stream()
            .flatMap(message -> message.getFilters().stream())
            .toList());
  }

  /** The name of the first filter that cannot be undone. */
  Optional<String> unsupported() {
    return filters.stream()
        .filter(filter -> !SUPPORTED.contains(filter.getId()) || isBitshuffleWithZstd(filter))
        .map(filter -> NAMES.getOrDefault(filter.getId(), "number " + filter.getId()))
        .findFirst();
  }

  private static boolean isBitshuffleWithZstd(FilterInfo filter) {
    return filter.getId() == BITSHUFFLE && filter.getData().length > 4 && filter.getData()[4] == 3;
  }

  /** Undoes the filters, last first. */
  byte[] decode(byte[] stored, BitSet skipped, int chunkBytes) throws IOException {
    byte[] bytes = stored;
    for (int i = filters.size() - 1; i >= 0; i--) {
      if (!skipped.get(i)) {
        bytes =
            switch (filters.get(i).getId()) {
              case FLETCHER32 -> withoutChecksum(bytes);
              case ZSTD -> unzstd(bytes, chunkBytes + 4);
              default -> FilterManager.getPipeline(List.of(filters.get(i))).decode(bytes);
            };
      }
    }
    if (bytes.length < chunkBytes) {
      throw new IOException("a chunk has too few values");
    }
    return bytes;
  }

  private static byte[] unzstd(byte[] bytes, int atMost) throws IOException {
    try (InputStream in = new ZstdInputStream(new ByteArrayInputStream(bytes))) {
      return in.readNBytes(atMost);
    }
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
