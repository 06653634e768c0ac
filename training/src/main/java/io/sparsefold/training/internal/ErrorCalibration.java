package io.sparsefold.training.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.GuardSettings;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.ExactCoder;
import java.util.Arrays;

/** Records how well a trained encoder reconstructs held-out rows, for scores and the guard. */
public final class ErrorCalibration {
  /**
   * Odd rows' true codes lie further from the lasso's than held-out ones do: by about this much on
   * shifted and inverted USPS digits.
   */
  private static final double MARGIN = 1.5;

  private ErrorCalibration() {}

  /**
   * The model, with its encoder's errors on the held-out rows, and the guard that follows from
   * them.
   */
  public static Model guarded(
      Model trained, DistillationDataset dataset, ExecutionContext context) {
    Model model = of(trained, dataset.heldOutRows(), context);
    EncoderParameters network = model.requireNetwork();
    GuardSettings whole = GuardSettings.of(network.errors());
    return model.withNetwork(
        network.withGuard(
            model.method().usesGraph()
                ? towardsLasso(model, whole.limit(), dataset, context.quiet())
                : whole));
  }

  /**
   * The model, with its encoder's errors on the validation rows. A teacher that was given may have
   * learned from those rows, and a graph model holds them, which makes them easier than new rows.
   * The errors are therefore raised by as much as the exact codes' errors fall short of the
   * teacher's held-out ones.
   */
  public static Model of(Model model, Matrix validation, ExecutionContext context) {
    Coder network = EncoderFactory.coder(model, model.requireNetwork().layers());
    ErrorDistribution learned = errors(model, network, validation, context);
    if (learned.isKnown() && model.parts().errors.isKnown() && learned.quantile(50) > 0) {
      Coder solver = ExactCoder.of(model).coder(GraphMode.REFERENCE);
      double optimism =
          model.parts().errors.quantile(50)
              - errors(model, solver, validation, context).quantile(50);
      learned = learned.times(1 + Math.max(0, optimism) / learned.quantile(50));
    }
    return model.withNetwork(model.requireNetwork().withErrors(learned));
  }

  /**
   * A graph method's guard. Its step is the least-squares one from the network's code towards the
   * lasso's, over the held-out rows that the network rebuilds worst.
   */
  private static GuardSettings towardsLasso(
      Model model, double limit, DistillationDataset dataset, ExecutionContext context) {
    GraphMode mode =
        model.requireNetwork().graph() == GraphMode.BATCH ? GraphMode.BATCH : GraphMode.REFERENCE;
    Matrix rows = dataset.validationRows(mode);
    LabeledRows labeled = dataset.validation(EncoderKind.FOLD, mode, context);
    SparseMatrix predicted = labeled.codes(new NetworkCoder(Weights.of(model)), rows, context);
    SparseMatrix lasso = ExactCoder.of(model).lasso(rows, context);
    double[] errors = ReconstructionErrors.of(model.dictionaryMatrix(), rows, predicted, context);
    double least = quantile(errors, 0.75);
    double along = 0;
    double length = 0;
    for (int i = 0; i < errors.length; i++) {
      if (errors[i] >= least) {
        SparseVector from = predicted.row(i);
        SparseVector to = lasso.row(i);
        SparseVector wanted = labeled.targets().row(i);
        along += wanted.dot(to) - wanted.dot(from) - from.dot(to) + from.dot(from);
        length += to.dot(to) - 2 * from.dot(to) + from.dot(from);
      }
    }
    double[] distances = new double[errors.length];
    SparseMatrix truth = labeled.targets();
    Arrays.setAll(
        distances, i -> GuardSettings.distance(truth.row(i), lasso.row(i), model.method()));
    double step = length > 0 ? Math.max(0, Math.min(1, along / length)) : 1;
    return new GuardSettings(limit, step, MARGIN * quantile(distances, 0.95));
  }

  static double quantile(double[] values, double share) {
    return Arrays.stream(values).sorted().skip((int) (share * values.length)).findFirst().orElse(0);
  }

  private static ErrorDistribution errors(
      Model model, Coder coder, Matrix rows, ExecutionContext context) {
    SparseMatrix codes = coder.code(rows, context.quiet());
    return ErrorDistribution.of(
        ReconstructionErrors.of(model.dictionaryMatrix(), rows, codes, context));
  }
}
