package io.sparsefold.models.internal.runtime;

import io.sparsefold.models.internal.tensor.Tensor;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** A network's spec, and its blocks of weights as tensors. */
public record DenseWeights(NetworkSpec spec, Map<String, Tensor> blocks) {
  /** The blocks of a row of all weights. */
  public static DenseWeights of(NetworkSpec spec, Tensor flat) {
    Map<String, Tensor> blocks = new LinkedHashMap<>();
    for (NetworkSpec.Block block : spec.blocks()) {
      blocks.put(
          block.name(), flat.slice(block.offset(), block.row(block.rows())).reshape(block.rows()));
    }
    return new DenseWeights(spec, blocks);
  }

  /** The block of that name. */
  public Tensor get(String name) {
    return Objects.requireNonNull(blocks.get(name), name);
  }

  /** The layers of z ← activation(xW + zS), from a code of zeros. */
  public Tensor iterate(Tensor rows, UnaryOperator<Tensor> activation) {
    Tensor drive = rows.timesTransposed(get("W"));
    Tensor codes = activation.apply(drive);
    for (int layer = 1; layer < spec.layers(); layer++) {
      codes = activation.apply(codes.product(get("S")).plus(drive));
    }
    return codes;
  }
}
