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
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.read.Input;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An HDF5 dataset in chunks. A compact one, which lies in its own header, counts as one chunk. */
final class Hdf5Chunks implements DenseArray.Reader {
  /** Ten times what deflate can reach. A shape beyond it is all but unwritten. */
  private static final double MAX_COMPRESSION_RATIO = 10_000;

  private final String name;
  private final Hdf5Object dataset;
  private final Input input;
  private final long[] shape;
  private final int[] chunkShape;
  private final int valueBytes;
  private @Nullable Function<long[], @Nullable Chunk> index;

  Hdf5Chunks(String name, Hdf5Object dataset, Input input) {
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
    if (claimed > MAX_COMPRESSION_RATIO * (double) dataset.storage.size()) {
      throw new InputException(
          "%s claims %s of values, but hardly any were written; save it again"
              .formatted(name, Limits.size(claimed)));
    }
    return Math.max(1, chunkShape[firstAxis ? 0 : shape.length - 1]);
  }

  @Override
  public ByteBuffer read(boolean firstAxis, long from, int count) throws IOException {
    Slab slab = new Slab(new long[shape.length], shape.clone());
    slab.start[firstAxis ? 0 : shape.length - 1] = from;
    slab.size[firstAxis ? 0 : shape.length - 1] = count;
    byte[] bytes =
        new byte[Math.toIntExact(Arrays.stream(slab.size).reduce(valueBytes, Math::multiplyExact))];
    fill(0, new long[shape.length], slab, bytes);
    return ByteBuffer.wrap(bytes);
  }

  private record Slab(long[] start, long[] size) {}

  /** Visits the chunks that a slab meets, by their corners, from an axis on. */
  private void fill(int axis, long[] corner, Slab slab, byte[] into) throws IOException {
    if (axis == shape.length) {
      copy(0, corner, slab, chunk(corner), 0, into, 0);
      return;
    }
    long end = slab.start[axis] + slab.size[axis];
    for (long at = slab.start[axis]; at < end; at = corner[axis] + chunkShape[axis]) {
      corner[axis] = at - at % chunkShape[axis];
      fill(axis + 1, corner, slab, into);
    }
  }

  /** Copies what a chunk and a slab share, one run along the last axis at a time. */
  private void copy(
      int axis, long[] corner, Slab slab, byte[] chunk, int from, byte[] into, int to) {
    int shift = (int) (corner[axis] - slab.start[axis]);
    int source = from * chunkShape[axis] + Math.max(0, -shift);
    int target = to * (int) slab.size[axis] + Math.max(0, shift);
    int count = (int) Math.min(slab.size[axis], shift + chunkShape[axis]) - Math.max(0, shift);
    if (axis == shape.length - 1) {
      System.arraycopy(chunk, source * valueBytes, into, target * valueBytes, count * valueBytes);
    }
    for (int k = 0; axis < shape.length - 1 && k < count; k++) {
      copy(axis + 1, corner, slab, chunk, source + k, into, target + k);
    }
  }

  private byte[] chunk(long[] corner) throws IOException {
    if (dataset.layout() instanceof CompactDataLayoutMessage compact) {
      return bytes(compact.getDataBuffer());
    }
    double size = Arrays.stream(chunkShape).asDoubleStream().reduce(valueBytes, (a, b) -> a * b);
    Limits.requireHeap(3 * size, "a chunk of " + name, "save it in smaller chunks");
    int chunkBytes = Math.toIntExact((long) size);
    index = index != null ? index : index(chunkBytes);
    Chunk chunk = index.apply(corner);
    if (chunk == null) {
      return unwritten(chunkBytes);
    } else if (chunk.getSize() > dataset.storage.size() - chunk.getAddress()) {
      throw new EOFException();
    }
    byte[] stored =
        bytes(dataset.storage.readBufferFromAddress(chunk.getAddress(), chunk.getSize()));
    return Hdf5Filters.decode(dataset, stored, chunk.getFilterMask(), chunkBytes);
  }

  /** Finds a chunk by its corner; null if it was never written. */
  private Function<long[], @Nullable Chunk> index(int chunkBytes) throws IOException {
    long address =
        dataset.layout() instanceof ChunkedDataLayoutMessage old
            ? old.getBTreeAddress()
            : ((ChunkedDataLayoutMessageV4) dataset.layout()).getAddress();
    if (address == UNDEFINED_ADDRESS) {
      return corner -> null;
    }
    if (!(dataset.layout() instanceof ChunkedDataLayoutMessageV4 layout)) {
      return byCorner(BTreeV1.createDataBTree(dataset.storage, address, shape.length).getChunks());
    }
    DatasetInfo info = new DatasetInfo(chunkBytes, shape, chunkShape);
    Hdf5ChunkArray array = new Hdf5ChunkArray(dataset.storage, chunkBytes);
    long[] limits = dataset.space().isMaxSizesPresent() ? dataset.space().getMaxSizes() : shape;
    Function<long[], Long> number = corner -> number(corner, limits);
    return switch (layout.getIndexingType()) {
      case ChunkedDataLayoutMessageV4.SINGLE_CHUNK_INDEX ->
          byCorner(new SingleChunkIndex(layout, info).getAllChunks());
      case ChunkedDataLayoutMessageV4.B_TREE_V2_INDEX ->
          byCorner(new BTreeIndex(dataset.storage, address, info).getAllChunks());
      case ChunkedDataLayoutMessageV4.IMPLICIT_INDEX ->
          at -> new ChunkImpl(address + number.apply(at) * chunkBytes, chunkBytes, at);
      case ChunkedDataLayoutMessageV4.FIXED_ARRAY_INDEX ->
          number.andThen(array.readFixed(address)::get);
      default -> number.andThen(array.readExtensible(address)::get);
    };
  }

  private Function<long[], @Nullable Chunk> byCorner(Collection<Chunk> found) {
    Map<long[], Chunk> chunks = new TreeMap<>(Arrays::compare);
    found.forEach(chunk -> chunks.put(Arrays.copyOf(chunk.getChunkOffset(), shape.length), chunk));
    return chunks::get;
  }

  /**
   * HDF5 numbers chunks in row order over the dataset's maximum shape, with the unlimited axis
   * first. jhdf numbers them over the current shape, which is wrong unless the two agree.
   */
  private long number(long[] corner, long[] limits) {
    long number = 0;
    long stride = 1;
    long unlimited = 0;
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      if (limits[axis] < 0) {
        unlimited = corner[axis] / chunkShape[axis];
      } else {
        number += corner[axis] / chunkShape[axis] * stride;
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
