package io.sparsefold.encoder;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import org.jspecify.annotations.Nullable;

/** What a layer's first weights come from: a trained encoder, or else a dictionary. */
record LayerStart(DenseMatrix atoms, double lambda, @Nullable Weights trained) {
  static LayerStart of(Model model) {
    return new LayerStart(
        model.dictionaryMatrix(), model.lambda(), model.hasEncoder() ? Weights.of(model) : null);
  }

  static LayerStart of(float[][] atoms, double lambda) {
    Require.between("the number of atoms in `dictionary`", atoms.length, 1, Limits.ATOMS);
    DenseMatrix copy = DenseMatrix.of(atoms).copy();
    for (float[] atom : copy.array()) {
      float largest = Kernels.largestMagnitude(atom, atom.length);
      Require.that(Float.isFinite(largest), "each value in `dictionary`", "finite", largest);
    }
    return new LayerStart(copy, Require.nonNegative("`lambda`", lambda), null);
  }

  /** The weights of a layer with this spec. */
  Weights weights(NetworkSpec spec) {
    if (trained == null) {
      InputTransform inputs = new InputTransform(Dictionary.of(atoms), InputTransform.Kind.WHOLE);
      NetworkSpec posed = spec.withProblem(spec.problem().withLambda(lambda));
      return Trainable.of(spec.kind()).initialize(posed, inputs, atoms, 1).weights();
    }
    Require.that(
        trained.spec().kind() == spec.kind(),
        "the encoder in `model`",
        Require.word(spec.kind()) + ", as this layer is",
        Require.word(trained.spec().kind()));
    Require.that(
        trained.spec().layers() == spec.layers(),
        "`depth`",
        trained.spec().layers() + ", as in `model`",
        spec.layers());
    Weights weights = Weights.zeros(spec);
    spec.blocks().forEach(block -> weights.set(block.name(), trained.matrix(block.name())));
    return weights;
  }
}
