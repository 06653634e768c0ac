package io.sparsefold.data.internal.arrays;

import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import java.nio.ByteBuffer;

/** An HDF5 dataset that is stored in chunks, or is small enough to lie in its own header. */
record Hdf5Slabs(Dataset dataset) implements Slabs {
  @Override
  public int grain(boolean firstAxis) {
    int[] sizes =
        dataset instanceof ChunkedDataset chunked
            ? chunked.getChunkDimensions()
            : dataset.getDimensions();
    return sizes.length == 0 ? 1 : Math.max(1, sizes[firstAxis ? 0 : sizes.length - 1]);
  }

  @Override
  public ByteBuffer read(boolean firstAxis, long from, int count) {
    DatasetBase stored = (DatasetBase) dataset;
    int[] sizes = dataset.getDimensions().clone();
    int axis = firstAxis ? 0 : sizes.length - 1;
    if (!(dataset instanceof ChunkedDataset)) {
      // Rows are read all at once, so only a vector is ever cut.
      ByteBuffer all = stored.getDataBuffer().duplicate();
      return all.position(all.position() + (int) from * dataset.getDataType().getSize());
    }
    long[] corner = new long[sizes.length];
    corner[axis] = from;
    sizes[axis] = count;
    return stored.getSliceDataBuffer(corner, sizes).rewind();
  }
}
