package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.fold.FoldOutput;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Config;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.List;
import java.util.Map;

/** A trained encoder that a run starts from. As a setting, it is the hash of its weights. */
public record InitialEncoder(Model model) implements Config {
  /** Refuses a model without an encoder. */
  public InitialEncoder {
    if (!model.hasEncoder()) {
      throw new InputException("`initialEncoder` has no encoder to start from: leave it out");
    }
  }

  @Override
  public Map<String, Object> toMap() {
    return Map.of(
        "initial_encoder",
        Provenances.hash(DenseMatrix.of(new float[][] {Weights.of(model).values()})));
  }

  /** Refuses another kind, depth or graph than the encoder's own. */
  void requireSame(EncoderKind kind, int layers, GraphMode graph) {
    EncoderParameters network = model.requireNetwork();
    requireSame("`encoder`", Require.word(kind), Require.word(network.kind()));
    requireSame("`layers`", layers, network.layers());
    requireSame("`graph`", Require.word(graph), Require.word(network.graph()));
  }

  /**
   * Its weights for a network in training, without the output threshold that training sets last.
   */
  public Weights weights(NetworkSpec spec, DistillationDataset dataset) {
    Model teacher = dataset.teacher();

    requireSame("the teacher's number of atoms", teacher.atoms(), model.atoms());
    requireSame(
        "the width of the teacher's atoms",
        teacher.dictionaryMatrix().columns(),
        model.dictionaryMatrix().columns());
    requireSame(
        "the teacher's preprocessing", teacher.preprocessingSteps(), model.preprocessingSteps());
    return weights(model.requireNetwork(), spec, dataset);
  }

  /** Whether a network in training could start from an encoder. */
  public static boolean fits(EncoderParameters network, NetworkSpec spec, GraphMode graph) {
    return network.kind() == spec.kind()
        && network.graph() == graph
        && network.layers() == spec.layers()
        && network.sizes().equals(spec.sizes());
  }

  /** An encoder's weights for a network in training that it {@link #fits}. */
  public static Weights weights(
      EncoderParameters network, NetworkSpec spec, DistillationDataset dataset) {
    InputTransform inputs = dataset.inputs(spec.kind());
    Weights weights = Weights.zeros(spec);
    weights.setDictionary(dataset.teacher().dictionaryMatrix());
    for (NetworkSpec.Block block : spec.learnedBlocks()) {
      DenseMatrix old = network.weight(block.name());
      DenseMatrix start = block.name().equals("W") ? inputs.fromWholeRows(old) : old;
      requireSame(
          "the shape of the array " + block.name(),
          List.of(block.rows(), block.columns()),
          List.of(start.rows(), start.columns()));
      weights.set(block.name(), start);
    }
    return spec.kind() == EncoderKind.FOLD ? FoldOutput.thresholds(weights, 0).get(0) : weights;
  }

  private static void requireSame(String name, Object given, Object needed) {
    Require.that(given.equals(needed), name, needed + ", as in `initialEncoder`", given);
  }
}
