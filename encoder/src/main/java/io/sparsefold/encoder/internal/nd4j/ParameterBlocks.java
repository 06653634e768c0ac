package io.sparsefold.encoder.internal.nd4j;

import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** A layer's parameters, or their gradients, by name. */
public record ParameterBlocks(Map<String, INDArray> views) {
  /** Views of the blocks of a flat array. */
  public static ParameterBlocks of(NetworkSpec spec, INDArray flat) {
    Map<String, INDArray> views = new LinkedHashMap<>();
    INDArray vector = flat.reshape(flat.length());
    for (NetworkSpec.Block block : spec.blocks()) {
      INDArray part = vector.get(NDArrayIndex.interval(block.offset(), block.row(block.rows())));
      views.put(block.name(), part.reshape('c', block.rows(), block.columns()));
    }
    return new ParameterBlocks(views);
  }

  /** The block of that name. */
  public INDArray get(String name) {
    return Objects.requireNonNull(views.get(name), name);
  }
}
