package io.sparsefold.data.internal.arrays;

import static io.jhdf.Constants.UNDEFINED_ADDRESS;

import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.indexing.ChunkImpl;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.storage.HdfBackingStorage;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * Reads the two arrays that index chunks by number, the fixed and the extensible (HDF5 File Format
 * Specification, appendix C). Any element, page or block of them may be unwritten, which jhdf does
 * not allow for.
 */
final class Hdf5ChunkArray {
  /** The signature, version and client id with which every block starts. */
  private static final int PREFIX = 6;

  private static final int CHECKSUM = 4;
  private static final int FILTER_MASK = 4;

  /** The counts in the header of an extensible array, which reading does not need. */
  private static final int STATISTICS = 6;

  private final HdfBackingStorage storage;
  private final int addressBytes;
  private final int chunkBytes;
  private final Map<Long, Chunk> chunks = new HashMap<>();
  private int elementBytes;
  private long pageLength;

  Hdf5ChunkArray(HdfBackingStorage storage, int chunkBytes) {
    this.storage = storage;
    this.addressBytes = storage.getSizeOfOffsets();
    this.chunkBytes = chunkBytes;
  }

  /** The written chunks, by number. */
  Map<Long, Chunk> read(long address, ChunkedDataLayoutMessageV4 layout) throws IOException {
    if (layout.getIndexingType() == ChunkedDataLayoutMessageV4.FIXED_ARRAY_INDEX) {
      readFixed(address);
    } else {
      readExtensible(address);
    }
    return chunks;
  }

  private void readFixed(long address) throws IOException {
    ByteBuffer header = block(address, PREFIX, 2L + storage.getSizeOfLengths() + addressBytes);
    elementBytes = Byte.toUnsignedInt(header.get());
    pageLength = 1L << header.get();
    long length = unsigned(header, storage.getSizeOfLengths());
    long dataBlock = address(header);
    int prefix = PREFIX + addressBytes;
    if (dataBlock == UNDEFINED_ADDRESS) {
      return;
    }
    if (length <= pageLength) {
      readElements(block(dataBlock, prefix, length * elementBytes), 0, length);
    } else {
      ByteBuffer bitmap = block(dataBlock, prefix, bitmapBytes(length));
      readPages(dataBlock + bitmap.limit(), 0, length, bitmap.slice(), 0);
    }
  }

  /**
   * After the few elements in the index block come super blocks, each twice as long as the one
   * before. The index block points at the data blocks of the first ones itself.
   */
  private void readExtensible(long address) throws IOException {
    int statistics = STATISTICS * storage.getSizeOfLengths();
    ByteBuffer header = block(address, PREFIX, 6L + statistics + addressBytes);
    elementBytes = Byte.toUnsignedInt(header.get());
    int maxBits = Byte.toUnsignedInt(header.get());
    int inIndexBlock = Byte.toUnsignedInt(header.get());
    int minElements = Byte.toUnsignedInt(header.get());
    int minPointers = Byte.toUnsignedInt(header.get());
    pageLength = 1L << header.get();
    long indexBlock = address(header.position(header.position() + statistics));
    if (indexBlock == UNDEFINED_ADDRESS) {
      return;
    }
    int superBlocks = 1 + maxBits - Integer.numberOfTrailingZeros(minElements);
    int direct = 2 * Integer.numberOfTrailingZeros(minPointers);
    long pointers = 2L * (minPointers - 1) + superBlocks - direct;
    ByteBuffer index =
        block(
            indexBlock,
            PREFIX + addressBytes,
            (long) inIndexBlock * elementBytes + pointers * addressBytes);
    readElements(index, 0, inIndexBlock);
    int prefix = PREFIX + addressBytes + (maxBits + 7) / 8;
    for (int level = 0; level < superBlocks; level++) {
      long first = inIndexBlock + ((1L << level) - 1) * minElements;
      long blocks = 1L << (level / 2);
      long length = (long) minElements << ((level + 1) / 2);
      ByteBuffer addresses = index;
      ByteBuffer bitmap = ByteBuffer.allocate(0);
      if (level >= direct) {
        long superBlock = address(index);
        if (superBlock == UNDEFINED_ADDRESS) {
          continue;
        }
        long bitmapBytes = length > pageLength ? blocks * bitmapBytes(length) : 0;
        addresses = block(superBlock, prefix, bitmapBytes + blocks * addressBytes);
        bitmap = addresses.slice();
        addresses.position(prefix + (int) bitmapBytes);
      }
      for (long k = 0; k < blocks; k++, first += length) {
        long dataBlock = address(addresses);
        if (dataBlock == UNDEFINED_ADDRESS) {
          continue;
        }
        if (length <= pageLength) {
          readElements(block(dataBlock, prefix, length * elementBytes), first, length);
        } else {
          readPages(
              dataBlock + prefix + CHECKSUM, first, length, bitmap, k * (length / pageLength));
        }
      }
    }
  }

  private long bitmapBytes(long length) {
    return ((length + pageLength - 1) / pageLength + 7) / 8;
  }

  /** Reads those pages of a data block that a bitmap marks as written, highest bit first. */
  private void readPages(long address, long first, long length, ByteBuffer bitmap, long firstBit)
      throws IOException {
    for (long page = 0; page * pageLength < length; page++) {
      long bit = firstBit + page;
      if ((bitmap.get((int) (bit / 8)) & (0x80 >> (bit % 8))) != 0) {
        long count = Math.min(pageLength, length - page * pageLength);
        long start = address + page * (pageLength * elementBytes + CHECKSUM);
        readElements(block(start, 0, count * elementBytes), first + page * pageLength, count);
      }
    }
  }

  private void readElements(ByteBuffer elements, long first, long count) {
    for (long number = first; number < first + count; number++) {
      long address = address(elements);
      int size = chunkBytes;
      BitSet skippedFilters = new BitSet(0);
      if (elementBytes > addressBytes) {
        size = (int) unsigned(elements, elementBytes - addressBytes - FILTER_MASK);
        skippedFilters = BitSet.valueOf(new long[] {unsigned(elements, FILTER_MASK)});
      }
      if (address != UNDEFINED_ADDRESS) {
        chunks.put(number, new ChunkImpl(address, size, new long[0], skippedFilters));
      }
    }
  }

  /** A block whose checksum is right, positioned after its prefix. */
  private ByteBuffer block(long address, int prefix, long content) throws IOException {
    if (content < 0 || content > storage.size()) {
      throw new EOFException();
    }
    ByteBuffer block =
        storage.readBufferFromAddress(address, Math.toIntExact(prefix + content + CHECKSUM));
    ChecksumUtils.validateChecksum(block);
    return block.position(prefix);
  }

  private long address(ByteBuffer bytes) {
    long address = unsigned(bytes, addressBytes);
    return address == -1L >>> (64 - 8 * addressBytes) ? UNDEFINED_ADDRESS : address;
  }

  private static long unsigned(ByteBuffer bytes, int size) {
    long value = 0;
    for (int i = 0; i < size; i++) {
      value |= Byte.toUnsignedLong(bytes.get()) << (8 * i);
    }
    return value;
  }
}
