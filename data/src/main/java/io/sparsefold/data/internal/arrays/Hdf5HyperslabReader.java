package io.sparsefold.data.internal.arrays;

import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.exceptions.HdfException;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** An HDF5 dataset that is stored in chunks, or is small enough to lie in its own header. */
record Hdf5HyperslabReader(Dataset dataset) implements HyperslabReader {
  /** Ten times what deflate can reach. A shape beyond it is all but unwritten. */
  private static final double BEST_RATIO = 10_000;

  @Override
  public int chunkLength(boolean firstAxis) {
    double claimed =
        Arrays.stream(dataset.getDimensionsAsLong())
            .asDoubleStream()
            .reduce(dataset.getDataType().getSize(), (a, b) -> a * b);
    if (claimed > BEST_RATIO * (double) dataset.getHdfFile().size()) {
      throw new InputException(
          "%s claims %s of values, but hardly any were written; save it again"
              .formatted(dataset.getPath(), Limits.size(claimed)));
    }
    int[] sizes =
        dataset instanceof ChunkedDataset chunked
            ? chunked.getChunkDimensions()
            : dataset.getDimensions();
    return sizes.length == 0 ? 1 : Math.max(1, sizes[firstAxis ? 0 : sizes.length - 1]);
  }

  @Override
  public ByteBuffer read(boolean firstAxis, long from, int count) {
    DatasetBase stored = (DatasetBase) dataset;
    if (!(dataset instanceof ChunkedDataset chunked)) {
      // Rows are read all at once, so only a vector is ever cut.
      ByteBuffer all = stored.getDataBuffer().duplicate();
      return all.position(all.position() + (int) from * dataset.getDataType().getSize());
    }
    int[] sizes = dataset.getDimensions().clone();
    if (from == 0 && dataset.getFillValue() instanceof Number fill && fill.doubleValue() != 0) {
      requireChunks(chunked, new int[sizes.length], 0);
    }
    int axis = firstAxis ? 0 : sizes.length - 1;
    long[] corner = new long[sizes.length];
    corner[axis] = from;
    sizes[axis] = count;
    return stored.getSliceDataBuffer(corner, sizes).rewind();
  }

  /** jhdf gives zeros for a chunk that was never written, whatever the dataset's fill value. */
  private static void requireChunks(ChunkedDataset dataset, int[] corner, int axis) {
    if (axis < corner.length) {
      int step = Math.max(1, dataset.getChunkDimensions()[axis]);
      for (corner[axis] = 0; corner[axis] < dataset.getDimensions()[axis]; corner[axis] += step) {
        requireChunks(dataset, corner, axis + 1);
      }
      return;
    }
    try {
      dataset.getRawChunkBuffer(corner);
    } catch (HdfException e) {
      throw new InputException(
          "the values of %s at %s were never written; fill them in, or cut the dataset to size"
              .formatted(dataset.getPath(), Arrays.toString(corner)),
          e);
    }
  }
}
