package io.sparsefold.data.internal.arrays;

import static io.jhdf.Constants.UNDEFINED_ADDRESS;

import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.indexing.ChunkImpl;
import io.jhdf.storage.HdfBackingStorage;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * The two arrays that index chunks by number, the fixed and the extensible (HDF5 File Format
 * Specification, appendix C). Any element, page or block of them may be unwritten, which jhdf does
 * not allow for.
 */
final class Hdf5ChunkArray {
  /** The signature, version and client id with which every block starts. */
  private static final int PREFIX = 6;

  private static final int CHECKSUM = 4;
  private static final int FILTER_MASK = 4;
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

  /** The written chunks of a fixed array, by number. */
  Map<Long, Chunk> readFixed(long address) throws IOException {
    ByteBuffer header = block(address, PREFIX, 2L + storage.getSizeOfLengths() + addressBytes);
    elementBytes = Byte.toUnsignedInt(header.get());
    pageLength = 1L << header.get();
    long length = unsigned(header, storage.getSizeOfLengths());
    long data = address(header);
    boolean paged = data != UNDEFINED_ADDRESS && length > pageLength;
    int prefix = PREFIX + addressBytes;
    ByteBuffer bitmap = paged ? block(data, prefix, bitmapBytes(length)).slice() : header;
    readData(data, prefix + (paged ? bitmapBytes(length) : 0), 0, length, bitmap, 0);
    return chunks;
  }

  /**
   * Those of an extensible array. After the few elements in its index block come super blocks, each
   * twice as long as the one before. The index block points at the data blocks of the first ones
   * itself.
   */
  Map<Long, Chunk> readExtensible(long address) throws IOException {
    int statistics = 6 * storage.getSizeOfLengths();
    ByteBuffer header = block(address, PREFIX, 6L + statistics + addressBytes);
    elementBytes = Byte.toUnsignedInt(header.get());
    int maxBits = Byte.toUnsignedInt(header.get());
    int inIndexBlock = Byte.toUnsignedInt(header.get());
    int minElements = Byte.toUnsignedInt(header.get());
    int minPointers = Byte.toUnsignedInt(header.get());
    pageLength = 1L << header.get();
    long indexBlock = address(header.position(header.position() + statistics));
    if (indexBlock == UNDEFINED_ADDRESS) {
      return chunks;
    }
    int superBlocks = 1 + maxBits - Integer.numberOfTrailingZeros(minElements);
    int direct = 2 * Integer.numberOfTrailingZeros(minPointers);
    long pointerBytes = (2L * (minPointers - 1) + superBlocks - direct) * addressBytes;
    ByteBuffer index =
        block(indexBlock, PREFIX + addressBytes, (long) inIndexBlock * elementBytes + pointerBytes);
    readElements(index, 0, inIndexBlock);
    int prefix = PREFIX + addressBytes + (maxBits + 7) / 8;
    for (int level = 0; level < superBlocks; level++) {
      long first = inIndexBlock + ((1L << level) - 1) * minElements;
      long blocks = 1L << (level / 2);
      long length = (long) minElements << ((level + 1) / 2);
      long superBlock = level < direct ? indexBlock : address(index);
      if (superBlock == UNDEFINED_ADDRESS) {
        continue;
      }
      int skipped = Math.toIntExact(length > pageLength ? blocks * bitmapBytes(length) : 0);
      ByteBuffer addresses =
          level < direct ? index : block(superBlock, prefix + skipped, blocks * addressBytes);
      ByteBuffer bitmap = addresses.slice(prefix, skipped);
      for (long k = 0; k < blocks; k++) {
        long firstBit = k * (length / pageLength);
        readData(address(addresses), prefix, first + k * length, length, bitmap, firstBit);
      }
    }
    return chunks;
  }

  private int bitmapBytes(long length) {
    return Math.toIntExact(((length + pageLength - 1) / pageLength + 7) / 8);
  }

  /**
   * Reads a data block, or those of its pages that a bitmap marks as written, highest bit first.
   */
  private void readData(
      long address, int prefix, long first, long length, ByteBuffer bitmap, long firstBit)
      throws IOException {
    for (long page = 0; address != UNDEFINED_ADDRESS && page * pageLength < length; page++) {
      long bit = firstBit + page;
      long count = Math.min(pageLength, length - page * pageLength);
      if (count == length) {
        readElements(block(address, prefix, count * elementBytes), first, count);
      } else if ((bitmap.get((int) (bit / 8)) & (0x80 >> (bit % 8))) != 0) {
        long start = address + prefix + CHECKSUM + page * (pageLength * elementBytes + CHECKSUM);
        readElements(block(start, 0, count * elementBytes), first + page * pageLength, count);
      }
    }
  }

  private void readElements(ByteBuffer elements, long first, long count) {
    boolean filtered = elementBytes > addressBytes;
    for (long number = first; number < first + count; number++) {
      long address = address(elements);
      long size =
          filtered ? unsigned(elements, elementBytes - addressBytes - FILTER_MASK) : chunkBytes;
      BitSet skipped = BitSet.valueOf(new long[] {unsigned(elements, filtered ? FILTER_MASK : 0)});
      if (address != UNDEFINED_ADDRESS) {
        chunks.put(number, new ChunkImpl(address, (int) size, new long[0], skipped));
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
