package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.Network;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.Teacher;
import org.junit.jupiter.api.Test;

class OutputThresholdCalibrationTest {
  @Test
  void theCutDropsAtomsAndCostsLittleError() {
    StoredModel teacher = Small.teach(Teacher.builder().method(Method.LASSO));
    LabeledRows heldOut =
        DistillationDataset.of(teacher, Small.ROWS, 0.1, 0, ExecutionContext.SERIAL)
            .validation(EncoderKind.FOLD, GraphMode.NONE, ExecutionContext.SERIAL);
    Weights weights = Weights.of(Small.train(Small.trainer(), teacher));
    SparseMatrix cut = codes(weights, heldOut);
    weights.values()[weights.spec().block("gains").row(2) + Gain.CUT.column] = 0;
    SparseMatrix uncut = codes(weights, heldOut);

    assertThat(cut.nonzeros()).isLessThan(uncut.nonzeros());
    assertThat(heldOut.error(cut)).isLessThanOrEqualTo(1.1 * heldOut.error(uncut));
  }

  private static SparseMatrix codes(Weights weights, LabeledRows labeled) {
    return labeled.codes(
        new NetworkCoder(Network.of(weights), 3), labeled.rows(), ExecutionContext.SERIAL);
  }
}
