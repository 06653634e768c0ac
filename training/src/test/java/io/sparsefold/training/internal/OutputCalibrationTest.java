package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.fold.FoldOutput;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trainer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutputCalibrationTest {
  @Test
  void theCutDropsAtomsAndCostsLittleError() {
    Model teacher = Small.SRSC;
    LabeledRows heldOut =
        new DistillationDataset(teacher, Small.ROWS, "", 0.1, 0, ExecutionContext.SERIAL)
            .validation(EncoderKind.FOLD, GraphMode.NONE, ExecutionContext.SERIAL);
    Weights weights = Weights.of(Small.train(Small.trainer().epochs(1), teacher));
    SparseMatrix cut = codes(weights, heldOut);
    weights.values()[weights.spec().block("gains").row(2) + Gain.CUT.column] = 0;
    SparseMatrix uncut = codes(weights, heldOut);

    assertThat(cut.nonzeros()).isLessThan(uncut.nonzeros());
    assertThat(heldOut.error(cut)).isLessThanOrEqualTo(1.1 * heldOut.error(uncut));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aGainMultipliesEveryCode(int layers) {
    Model model =
        Small.train(
            Small.trainer().layers(layers).epochs(1).graph(GraphMode.REFERENCE), Small.SRSC);
    LabeledRows heldOut =
        new DistillationDataset(Small.SRSC, Small.ROWS, "", 0.1, 0, ExecutionContext.SERIAL)
            .validation(EncoderKind.FOLD, GraphMode.REFERENCE, ExecutionContext.SERIAL);

    Weights weights = FoldOutput.thresholds(Weights.of(model), 1).get(3);

    DenseMatrix plain = codes(weights, heldOut).toDense();
    DenseMatrix scaled = codes(FoldOutput.scaled(weights, 1.25), heldOut).toDense();

    assertThat(plain.toSparse().nonzeros()).isGreaterThan(plain.rows());
    for (int i = 0; i < plain.rows(); i++) {
      Kernels.scale(1.25f, plain.row(i), plain.row(i), plain.columns());
      assertThat(scaled.row(i)).containsExactly(plain.row(i), within(1e-5f));
    }
  }

  /** The rows vary so little that a code which is a few percent short explains none of it. */
  @Test
  void aShortRunRebuildsRowsWithOneStrongColumn() {
    DenseMatrix rows = Synthetic.clustered(1500, 20, 12, 0.5, 1);
    for (float[] row : rows.array()) {
      Kernels.scale(1 / (float) Math.sqrt(Kernels.dot(row, row, 20)), row, row, 20);
      row[0] += 5;
    }
    DenseMatrix seen = rows.slice(0, 1000);
    DenseMatrix unseen = rows.slice(1000, 1500);
    Model teacher = Small.teach(Teacher.builder().standardize(false), seen);
    Model model = Trainer.builder().epochs(2).build().train(teacher, seen, Listener.SILENT);

    DenseMatrix prepared = teacher.preprocessing().apply(unseen, ExecutionContext.SERIAL).toDense();
    double exact = explained(teacher, prepared, ExactEncoder.of(teacher).encode(unseen));
    assertThat(exact).isBetween(0.1, 0.8);
    assertThat(explained(teacher, prepared, model.encoder().encode(unseen)))
        .isGreaterThan(exact - 0.03);
  }

  private static double explained(Model teacher, DenseMatrix rows, SparseMatrix codes) {
    double variance = 0;
    for (int column = 0; column < rows.columns(); column++) {
      int j = column;
      double mean = Arrays.stream(rows.array()).mapToDouble(row -> row[j]).average().orElseThrow();
      variance += Arrays.stream(rows.array()).mapToDouble(row -> Math.pow(row[j] - mean, 2)).sum();
    }
    double[] errors =
        ReconstructionErrors.of(teacher.dictionaryMatrix(), rows, codes, ExecutionContext.SERIAL);
    return 1 - Arrays.stream(errors).sum() / variance;
  }

  private static SparseMatrix codes(Weights weights, LabeledRows labeled) {
    return labeled.codes(new NetworkCoder(weights), labeled.rows(), ExecutionContext.SERIAL);
  }
}
