package io.sparsefold.training.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.GuardSettings;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.teacher.internal.ExactCoder;

/** Records how well a trained encoder reconstructs held-out rows, for scores and the guard. */
public final class ErrorCalibration {
  private ErrorCalibration() {}

  /**
   * The model, with its encoder's errors on the validation rows. The dictionary has usually learned
   * from those rows, and a graph model holds them, so they are easier than new rows. The errors are
   * therefore raised by as much as the exact codes' errors fall short of the teacher's held-out
   * ones.
   */
  public static Model of(Model model, Matrix validation, ExecutionContext context) {
    ErrorDistribution learned =
        errors(
            model,
            EncoderFactory.coder(model, model.requireNetwork().layers()),
            validation,
            context);
    if (learned.isKnown() && model.errors().isKnown() && learned.quantile(50) > 0) {
      Coder solver = ExactCoder.of(model).coder(GraphMode.REFERENCE);
      double optimism =
          model.errors().quantile(50) - errors(model, solver, validation, context).quantile(50);
      learned = learned.times(1 + Math.max(0, optimism) / learned.quantile(50));
    }
    EncoderParameters network = model.requireNetwork().withErrors(learned);
    // An encoder that restores rows is not meant to rebuild them as they came.
    return model.withNetwork(
        network.denoising() != null
            ? network
            : network.withGuard(GuardSettings.of(learned, model.problem())));
  }

  private static ErrorDistribution errors(
      Model model, Coder coder, Matrix rows, ExecutionContext context) {
    return ErrorDistribution.of(
        ReconstructionErrors.of(
            model.dictionaryMatrix(), rows, coder.code(rows, context.quiet()), context));
  }
}
