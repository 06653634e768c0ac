package io.sparsefold.models.internal.runtime;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.deepsrsc.DeepSrscCell;
import io.sparsefold.models.internal.fold.FoldCell;
import io.sparsefold.models.internal.lista.ListaCell;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A kind of encoder, as far as inference needs to know it. Its other half, which needs
 * Deeplearning4j, is the encoder module's {@code Trainable}.
 */
public interface Architecture {
  /** The architecture of a kind. */
  static Architecture of(EncoderKind kind) {
    return switch (kind) {
      case FOLD -> new FoldCell.Descriptor();
      case LISTA -> new ListaCell.Descriptor();
      case DEEP_SRSC -> new DeepSrscCell.Descriptor();
      case SHORTLIST -> new ShortlistNetwork.Descriptor();
    };
  }

  /** The matrices of weights, in the order of the flat array. */
  List<NetworkSpec.Shape> shapes(NetworkSpec spec);

  /** The forward pass with these weights. It keeps no reference to them. */
  Network network(Weights weights);

  /**
   * The dense description of its codes, from which ONNX graphs and dense gradients are made.
   *
   * @param neighbors the second input, if the spec has one
   */
  Tensor dense(DenseWeights weights, Tensor rows, @Nullable Tensor neighbors);

  /** Where its neighbours can come from. The first is the default. */
  default List<GraphMode> graphs() {
    return List.of(GraphMode.NONE);
  }

  /** The values for each atom in its second input, where it has one. */
  default int neighborValues() {
    return 0;
  }

  /** Whether it can learn a teacher's codes. */
  default boolean suits(Method method) {
    return true;
  }
}
