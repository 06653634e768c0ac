package io.sparsefold.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a trainer and a tuner decide for themselves, and what they report. */
class ChoicesTest {
  private static final DenseMatrix ALL = Synthetic.clustered(3000, 24, 30, 1.0, 3);
  private static final DenseMatrix ROWS = ALL.slice(0, 1000);
  private static final Teacher LASSO = Teacher.builder().method(Method.LASSO).atoms(40).build();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theReportedErrorIsThatOfNewRowsEvenWhereAtomsFitTheirOwnRowsClosely(boolean given) {
    Teacher crowded = LASSO.toBuilder().atoms(250).iterations(5).build();
    List<Comparison> reported = new ArrayList<>();

    Trainer trainer = brief().validation(0.4).whenCompared(reported::add).build();
    Dataset data = Dataset.of(ROWS);
    Model model = given ? trainer.train(crowded.teach(data), data) : trainer.train(crowded, data);

    Matrix fresh = ALL.slice(1000, 3000);
    SparseMatrix predicted = model.unguardedEncoder().encode(fresh);
    SparseMatrix truth = ExactEncoder.of(model).encode(fresh);
    double error =
        IntStream.range(0, fresh.rows())
            .mapToDouble(
                i ->
                    predicted.row(i).dot(predicted.row(i))
                        - 2 * predicted.row(i).dot(truth.row(i))
                        + truth.row(i).dot(truth.row(i)))
            .average()
            .orElseThrow();
    assertThat(model.provenance().rows()).isEqualTo(given ? 1000 : 600);
    assertThat(reported.get(0).error()).isCloseTo(error, withinPercentage(given ? 30 : 15));
  }

  @Test
  void ompGetsAShortlistThatIsTrainedOnlyWhenStepsAreDescribed() {
    Model omp =
        Teacher.builder()
            .method(Method.OMP)
            .nonzeros(4)
            .atoms(40)
            .build()
            .teach(ROWS, Listener.SILENT);

    EncoderInfo usual = info(Trainer.builder(), omp);

    assertThat(usual.kind()).isEqualTo(EncoderKind.SHORTLIST);
    assertThat(usual.history()).isEmpty();
    assertThat(info(Trainer.builder().batchSize(64), omp).history()).hasSize(2);
    assertThat(info(brief().encoder(EncoderKind.FOLD), omp).kind()).isEqualTo(EncoderKind.FOLD);
  }

  @ParameterizedTest
  @CsvSource({"64, FOLD", "1024, SHORTLIST"})
  void theKindFollowsTheNumberOfAtoms(int atoms, EncoderKind kind) {
    Model given =
        Teacher.builder()
            .dictionary(ALL.slice(1000, 1000 + atoms))
            .lambda(1)
            .build()
            .teach(ROWS.slice(0, 100), Listener.SILENT);

    assertThat(info(Trainer.builder().epochs(0), given).kind()).isEqualTo(kind);
  }

  @Test
  void aTableWithGapsAndAFarOutRowTrainsAndResumes() {
    float[][] table = ROWS.slice(0, 300).copy().array();
    for (int i = 0; i < table.length; i++) {
      table[i][0] = 1000 + 100 * table[i][0];
      table[i][1 + i % 20] = i % 5 == 0 ? Float.NaN : table[i][1 + i % 20];
    }
    table[7][22] = 1e7f;
    Dataset data = Dataset.of(DenseMatrix.of(table)).withMissing(Missing.MASK);
    List<Comparison> reported = new ArrayList<>();
    Trainer trainer = brief().checkpoint(folder.resolve("run")).whenCompared(reported::add).build();

    Model first = trainer.train(Teacher.builder().build(), data);
    Model resumed = trainer.train(Teacher.builder().build(), data);

    assertThat(reported.get(0).relativeError()).isLessThan(0.2);
    assertThat(resumed.encoder().encode(table[1])).isEqualTo(first.encoder().encode(table[1]));
  }

  @Test
  void aHopelessTrialIsStoppedAndTheWinnerIsComparedWithTheDefaults() {
    Model teacher = LASSO.teach(ROWS, Listener.SILENT);
    Trainer trainer = brief().epochs(4).layers(1).build();
    List<Comparison> defaults = new ArrayList<>();
    brief()
        .epochs(4)
        .layers(1)
        .whenCompared(defaults::add)
        .build()
        .train(teacher, Dataset.of(ROWS));

    Tuning tuning =
        Tuner.builder()
            .trainer(trainer)
            .space("{\"layers\": 6, \"learning_rate\": [1e-9, 2e-9, 3e-9, 0.002]}")
            .search(Search.GRID)
            .build()
            .tune(teacher, ROWS);

    Trial winner = tuning.leaderboard().get(0);
    assertThat(tuning.leaderboard())
        .filteredOn(trial -> trial.number() > winner.number() && trial.learningRate() < 1e-6)
        .isNotEmpty()
        .allMatch(trial -> trial.status() == Trial.Status.STOPPED);
    assertThat(tuning.defaultError()).isEqualTo(defaults.get(0).error());
    assertThat(tuning.verdict()).contains("below the defaults");
  }

  @ParameterizedTest
  @CsvSource({"0.05, 5, false", "0.05, 1.2, true", "0.4, 5, true"})
  void theSolverIsPreferredToASlowOrDistantEncoder(
      double relativeError, double speedUp, boolean preferred) {
    Comparison comparison =
        new Comparison(
            1, relativeError, new Comparison.Side(0.7, 1), new Comparison.Side(0.7, speedUp));

    assertThat(comparison.verdict()).startsWith(preferred ? "The exact solver" : "Use the encoder");
  }

  private static Trainer.Builder brief() {
    return Trainer.builder().layers(3).epochs(2).augmentation(4).listener(Listener.SILENT);
  }

  private static EncoderInfo info(Trainer.Builder trainer, Model teacher) {
    return trainer.build().train(teacher, ROWS, Listener.SILENT).encoderInfo().orElseThrow();
  }
}
