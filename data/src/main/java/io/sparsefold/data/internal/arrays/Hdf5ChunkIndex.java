package io.sparsefold.data.internal.arrays;

import io.jhdf.btree.BTreeV1;
import io.jhdf.btree.BTreeV2;
import io.jhdf.btree.record.BTreeDatasetChunkRecord;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.DatasetInfo;
import io.jhdf.object.message.DataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.storage.HdfBackingStorage;
import java.io.IOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where the chunks of an HDF5 dataset lie. HDF5 numbers chunks in row order over the dataset's
 * maximum shape, with the unlimited axis first. jhdf numbers them over the current shape, so only
 * its B-trees, which store each chunk's position, are used.
 *
 * @param strides what a step of one chunk along each axis adds to a chunk's number
 * @param chunks by number; null for one that was never written
 */
record Hdf5ChunkIndex(long[] strides, LongFunction<@Nullable StoredChunk> chunks) {
  /** The address of what was never written, and the maximum size of an unlimited axis. */
  static final long UNDEFINED = -1;

  /**
   * A chunk in the file.
   *
   * @param skippedFilters the places in the pipeline of the filters that were not applied to it
   */
  record StoredChunk(long address, int size, BitSet skippedFilters) {}

  static Hdf5ChunkIndex of(Hdf5Object dataset, int[] chunkShape, int chunkBytes)
      throws IOException {
    HdfBackingStorage storage = dataset.storage();
    long[] shape = dataset.space().getDimensionsAsLong();
    DataLayoutMessage message = dataset.layout();
    long address =
        message instanceof ChunkedDataLayoutMessage old
            ? old.getBTreeAddress()
            : ((ChunkedDataLayoutMessageV4) message).getAddress();
    if (address == UNDEFINED) {
      return ofTree(List.of(), shape, chunkShape);
    }
    if (!(message instanceof ChunkedDataLayoutMessageV4 layout)) {
      return ofTree(
          BTreeV1.createDataBTree(storage, address, shape.length).getChunks(), shape, chunkShape);
    }
    if (layout.getIndexingType() == ChunkedDataLayoutMessageV4.B_TREE_V2_INDEX) {
      DatasetInfo info = new DatasetInfo(chunkBytes, shape, chunkShape);
      List<BTreeDatasetChunkRecord> records =
          new BTreeV2<BTreeDatasetChunkRecord>(storage, address, info).getRecords();
      return ofTree(
          records.stream().map(BTreeDatasetChunkRecord::getChunk).toList(), shape, chunkShape);
    }
    LongFunction<@Nullable StoredChunk> chunks =
        switch (layout.getIndexingType()) {
          case ChunkedDataLayoutMessageV4.SINGLE_CHUNK_INDEX ->
              number ->
                  layout.isFilteredSingleChunk()
                      ? new StoredChunk(
                          address,
                          layout.getSizeOfFilteredSingleChunk(),
                          layout.getFilterMaskFilteredSingleChunk())
                      : new StoredChunk(address, chunkBytes, new BitSet());
          case ChunkedDataLayoutMessageV4.IMPLICIT_INDEX ->
              number -> new StoredChunk(address + number * chunkBytes, chunkBytes, new BitSet());
          case ChunkedDataLayoutMessageV4.FIXED_ARRAY_INDEX ->
              Hdf5ChunkArray.fixed(storage, address, chunkBytes)::get;
          case ChunkedDataLayoutMessageV4.EXTENSIBLE_ARRAY_INDEX ->
              Hdf5ChunkArray.extensible(storage, address, chunkBytes)::get;
          default -> throw new IOException("a dataset has an unknown chunk index");
        };
    long[] maxShape = dataset.space().isMaxSizesPresent() ? dataset.space().getMaxSizes() : shape;
    return new Hdf5ChunkIndex(strides(maxShape, chunkShape), chunks);
  }

  private static Hdf5ChunkIndex ofTree(List<Chunk> found, long[] shape, int[] chunkShape) {
    Map<Long, StoredChunk> chunks = new HashMap<>();
    Hdf5ChunkIndex index = new Hdf5ChunkIndex(strides(shape, chunkShape), chunks::get);
    for (Chunk chunk : found) {
      long[] corner = chunk.getChunkOffset();
      if (IntStream.range(0, shape.length).allMatch(axis -> corner[axis] < shape[axis])) {
        long[] position =
            IntStream.range(0, shape.length)
                .mapToLong(axis -> corner[axis] / chunkShape[axis])
                .toArray();
        chunks.put(
            index.number(position),
            new StoredChunk(chunk.getAddress(), chunk.getSize(), chunk.getFilterMask()));
      }
    }
    return index;
  }

  private static long[] strides(long[] maxShape, int[] chunkShape) {
    long[] strides = new long[maxShape.length];
    long stride = 1;
    for (int axis = strides.length - 1; axis >= 0; axis--) {
      if (maxShape[axis] != UNDEFINED) {
        strides[axis] = stride;
        stride *= (maxShape[axis] + chunkShape[axis] - 1) / chunkShape[axis];
      }
    }
    for (int axis = 0; axis < strides.length; axis++) {
      if (maxShape[axis] == UNDEFINED) {
        strides[axis] = stride;
      }
    }
    return strides;
  }

  /** The chunk at a position in the grid of chunks, or null if it was never written. */
  @Nullable StoredChunk find(long[] position) {
    return chunks.apply(number(position));
  }

  private long number(long[] position) {
    long number = 0;
    for (int axis = 0; axis < strides.length; axis++) {
      number += position[axis] * strides[axis];
    }
    return number;
  }
}
