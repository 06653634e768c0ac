package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AdjustableOutput;
import io.sparsefold.encoder.internal.DistillationLoss;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.SquaredError;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import java.util.Arrays;

/** What a kind of encoder is trained on and validated by, given the teacher's codes. */
sealed interface DistillationCriterion {
  /** The criterion of a kind, scaled to the held-out rows. */
  static DistillationCriterion of(
      NetworkSpec spec, DistillationDataset dataset, LabeledRows validation) {
    EncoderKind kind = spec.kind();
    if (kind == EncoderKind.SHORTLIST && ShortlistNetwork.pursues(spec)) {
      return new Residuals(validation, dataset.teacher().dictionaryMatrix());
    }
    AdjustableOutput output = Trainable.of(kind).output();
    if (output == null) {
      return new Codes(validation);
    }
    ReconstructionGap gap =
        new ReconstructionGap(
            dataset.teacher().dictionaryMatrix(),
            dataset.validationRows(validation.hasBatchGraph() ? GraphMode.BATCH : GraphMode.NONE),
            validation.targets());
    return new CodesAndRows(
        new DistillationLoss(
            dataset.inputs(kind).original().gram(),
            validation.energy(),
            gap.rowEnergy(),
            gap.variance()),
        new OutputCalibration(output, validation, gap));
  }

  /** The held-out rows. */
  LabeledRows validation();

  /** The loss to train on, unless the kind has an objective of its own. */
  default Loss loss() {
    return new SquaredError();
  }

  /** Is told, between steps, what share of the run is done. */
  default void anneal(double done) {}

  /** The mean error of these codes of the held-out rows. */
  double error(SparseMatrix codes);

  /** That error if all codes are zero. */
  default double energy() {
    return validation().energy();
  }

  /** The share of the true codes' energy that these miss. */
  default double missedEnergy(SparseMatrix codes) {
    return error(codes) / energy();
  }

  /** The share of the variance that only the true codes explain, once these are calibrated. */
  default double lostVariance(Weights trained, ExecutionContext context) {
    return 0;
  }

  /** The weights to save, given those that did best. */
  default Weights calibrated(Weights trained, ExecutionContext context) {
    return trained;
  }

  /** The squared distance to the true codes. */
  record Codes(LabeledRows validation) implements DistillationCriterion {
    @Override
    public double error(SparseMatrix codes) {
      return validation.error(codes);
    }
  }

  /** What codes of matching pursuit leave of the rows, beyond what the true ones do. */
  record Residuals(LabeledRows validation, DenseMatrix atoms) implements DistillationCriterion {
    @Override
    public double error(SparseMatrix codes) {
      return validation.excessResidual(validation.rows(), codes, atoms, ExecutionContext.SERIAL);
    }
  }

  /** The distance to the true codes, and that between the rows which the two rebuild. */
  record CodesAndRows(DistillationLoss loss, OutputCalibration calibration)
      implements DistillationCriterion {
    @Override
    public LabeledRows validation() {
      return calibration.validation();
    }

    @Override
    public double missedEnergy(SparseMatrix codes) {
      return validation().error(codes) / validation().energy();
    }

    @Override
    public void anneal(double done) {
      loss.anneal(done);
    }

    @Override
    public double error(SparseMatrix codes) {
      return loss.error(codes, validation().targets());
    }

    @Override
    public double energy() {
      SparseMatrix targets = validation().targets();
      SparseVector[] zeros = new SparseVector[targets.rows()];
      Arrays.fill(zeros, SparseVector.of(new float[targets.columns()]));
      return error(SparseMatrix.of(zeros, targets.columns()));
    }

    @Override
    public double lostVariance(Weights trained, ExecutionContext context) {
      return calibration.lostVariance(trained, context);
    }

    @Override
    public Weights calibrated(Weights trained, ExecutionContext context) {
      return calibration.apply(trained, context);
    }
  }
}
