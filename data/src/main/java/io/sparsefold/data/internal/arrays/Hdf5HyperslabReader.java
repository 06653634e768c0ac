package io.sparsefold.data.internal.arrays;

import static io.jhdf.Constants.UNDEFINED_ADDRESS;

import io.jhdf.btree.BTreeV1;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.DatasetInfo;
import io.jhdf.dataset.chunked.indexing.BTreeIndex;
import io.jhdf.dataset.chunked.indexing.ChunkImpl;
import io.jhdf.dataset.chunked.indexing.SingleChunkIndex;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.object.message.DataLayoutMessage.CompactDataLayoutMessage;
import io.jhdf.storage.HdfBackingStorage;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.read.Input;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An HDF5 dataset in chunks. A compact one, which lies in its own header, counts as one chunk. */
final class Hdf5HyperslabReader implements HyperslabReader {
  /** Ten times what deflate can reach. A shape beyond it is all but unwritten. */
  private static final double MAX_COMPRESSION_RATIO = 10_000;

  private final String name;
  private final Hdf5Object dataset;
  private final Input input;
  private final long[] shape;
  private final int[] chunkShape;
  private final int valueBytes;
  private @Nullable Function<long[], @Nullable Chunk> index;

  Hdf5HyperslabReader(String name, Hdf5Object dataset, Input input) {
    this.name = name;
    this.dataset = dataset;
    this.input = input;
    long[] sizes = dataset.space().getDimensionsAsLong();
    shape = sizes.length == 0 ? new long[] {1} : sizes;
    if (dataset.layout() instanceof ChunkedDataLayoutMessage chunked) {
      chunkShape = Arrays.copyOf(chunked.getChunkDimensions(), shape.length);
    } else if (dataset.layout() instanceof ChunkedDataLayoutMessageV4 chunked) {
      chunkShape = Arrays.copyOf(chunked.getChunkDimensions(), shape.length);
    } else {
      chunkShape = Arrays.stream(shape).mapToInt(Math::toIntExact).toArray();
    }
    valueBytes = dataset.type().getSize();
  }

  @Override
  public int chunkLength(boolean firstAxis) {
    double claimed = Arrays.stream(shape).asDoubleStream().reduce(valueBytes, (a, b) -> a * b);
    if (claimed > MAX_COMPRESSION_RATIO * (double) dataset.storage().size()) {
      throw new InputException(
          "%s claims %s of values, but hardly any were written; save it again"
              .formatted(name, Limits.size(claimed)));
    }
    return Math.max(1, chunkShape[firstAxis ? 0 : shape.length - 1]);
  }

  @Override
  public ByteBuffer read(boolean firstAxis, long from, int count) throws IOException {
    int rank = shape.length;
    long[] start = new long[rank];
    long[] end = shape.clone();
    start[firstAxis ? 0 : rank - 1] = from;
    end[firstAxis ? 0 : rank - 1] = from + count;
    long[] firstChunk = new long[rank];
    long[] endChunk = new long[rank];
    long size = valueBytes;
    for (int axis = 0; axis < rank; axis++) {
      firstChunk[axis] = start[axis] / chunkShape[axis];
      endChunk[axis] = (end[axis] + chunkShape[axis] - 1) / chunkShape[axis];
      size = Math.multiplyExact(size, end[axis] - start[axis]);
    }
    byte[] slab = new byte[Math.toIntExact(size)];
    long[] position = firstChunk.clone();
    do {
      copy(chunk(position), position, slab, start, end);
    } while (advance(position, firstChunk, endChunk, rank));
    return ByteBuffer.wrap(slab);
  }

  /** Copies what a chunk and a hyperslab share, one run along the last axis at a time. */
  private void copy(byte[] chunk, long[] position, byte[] slab, long[] start, long[] end) {
    int last = shape.length - 1;
    long[] low = new long[shape.length];
    long[] high = new long[shape.length];
    Arrays.setAll(low, axis -> Math.max(start[axis], position[axis] * chunkShape[axis]));
    Arrays.setAll(high, axis -> Math.min(end[axis], (position[axis] + 1) * chunkShape[axis]));
    int run = (int) (high[last] - low[last]) * valueBytes;
    long[] at = low.clone();
    do {
      long source = 0;
      long target = 0;
      for (int axis = 0; axis <= last; axis++) {
        source = source * chunkShape[axis] + at[axis] - position[axis] * chunkShape[axis];
        target = target * (end[axis] - start[axis]) + at[axis] - start[axis];
      }
      System.arraycopy(chunk, (int) source * valueBytes, slab, (int) target * valueBytes, run);
    } while (advance(at, low, high, last));
  }

  /** Steps through the leading axes of a box in row order. It is false after the last place. */
  private static boolean advance(long[] at, long[] low, long[] high, int axes) {
    for (int axis = axes - 1; axis >= 0; axis--) {
      if (++at[axis] < high[axis]) {
        return true;
      }
      at[axis] = low[axis];
    }
    return false;
  }

  private byte[] chunk(long[] position) throws IOException {
    if (dataset.layout() instanceof CompactDataLayoutMessage compact) {
      return bytes(compact.getDataBuffer());
    }
    double size = Arrays.stream(chunkShape).asDoubleStream().reduce(valueBytes, (a, b) -> a * b);
    Limits.requireHeap(3 * size, "a chunk of " + name, "save it in smaller chunks");
    int chunkBytes = Math.toIntExact((long) size);
    if (index == null) {
      index = index(chunkBytes);
    }
    Chunk chunk = index.apply(position);
    if (chunk == null) {
      return unwritten(chunkBytes);
    }
    if (chunk.getSize() > dataset.storage().size() - chunk.getAddress()) {
      throw new EOFException();
    }
    ByteBuffer stored =
        dataset.storage().readBufferFromAddress(chunk.getAddress(), chunk.getSize());
    return Hdf5Filters.of(dataset.header())
        .decode(bytes(stored), chunk.getFilterMask(), chunkBytes);
  }

  /** Finds a chunk by its position in the grid of chunks; null if it was never written. */
  private Function<long[], @Nullable Chunk> index(int chunkBytes) throws IOException {
    HdfBackingStorage storage = dataset.storage();
    long address =
        dataset.layout() instanceof ChunkedDataLayoutMessage old
            ? old.getBTreeAddress()
            : ((ChunkedDataLayoutMessageV4) dataset.layout()).getAddress();
    if (address == UNDEFINED_ADDRESS) {
      return position -> null;
    }
    if (!(dataset.layout() instanceof ChunkedDataLayoutMessageV4 layout)) {
      return byCorner(BTreeV1.createDataBTree(storage, address, shape.length).getChunks());
    }
    DatasetInfo info = new DatasetInfo(chunkBytes, shape, chunkShape);
    return switch (layout.getIndexingType()) {
      case ChunkedDataLayoutMessageV4.SINGLE_CHUNK_INDEX ->
          byCorner(new SingleChunkIndex(layout, info).getAllChunks());
      case ChunkedDataLayoutMessageV4.B_TREE_V2_INDEX ->
          byCorner(new BTreeIndex(storage, address, info).getAllChunks());
      case ChunkedDataLayoutMessageV4.IMPLICIT_INDEX ->
          at -> new ChunkImpl(address + number(at) * chunkBytes, chunkBytes, at);
      default -> {
        Map<Long, Chunk> chunks = new Hdf5ChunkArray(storage, chunkBytes).read(address, layout);
        yield at -> chunks.get(number(at));
      }
    };
  }

  private Function<long[], @Nullable Chunk> byCorner(Collection<Chunk> found) {
    Map<List<Long>, Chunk> chunks = new HashMap<>();
    for (Chunk chunk : found) {
      chunks.put(
          IntStream.range(0, shape.length)
              .mapToObj(axis -> chunk.getChunkOffset()[axis] / chunkShape[axis])
              .toList(),
          chunk);
    }
    return position -> chunks.get(Arrays.stream(position).boxed().toList());
  }

  /**
   * HDF5 numbers chunks in row order over the dataset's maximum shape, with the unlimited axis
   * first. jhdf numbers them over the current shape, which is wrong unless the two agree.
   */
  private long number(long[] position) {
    long[] limits = dataset.space().isMaxSizesPresent() ? dataset.space().getMaxSizes() : shape;
    long number = 0;
    long stride = 1;
    long unlimited = 0;
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      if (limits[axis] < 0) {
        unlimited = position[axis];
      } else {
        number += position[axis] * stride;
        stride *= (limits[axis] + chunkShape[axis] - 1) / chunkShape[axis];
      }
    }
    return number + unlimited * stride;
  }

  /** The fill value may be data or the mark of a job that failed, so it is never taken for data. */
  private byte[] unwritten(int chunkBytes) {
    if (!(dataset.type() instanceof FloatingPoint)) {
      throw new InputException(
          "parts of %s were never written; write them, or cut the dataset to size".formatted(name));
    }
    input.notice("parts of %s were never written, and are read as gaps".formatted(name));
    byte[] chunk = new byte[chunkBytes];
    Arrays.fill(chunk, (byte) -1); // It is NaN in every floating-point type.
    return chunk;
  }

  private static byte[] bytes(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.duplicate().get(bytes);
    return bytes;
  }
}
