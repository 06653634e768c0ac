package io.sparsefold.teacher.internal.learning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import io.sparsefold.testkit.Synthetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The learners, against planted atoms and a closed form. */
class LearnersTest {
  private static final ExecutionContext SERIAL = ExecutionContext.SERIAL;
  private static final DenseMatrix PLANTED = Synthetic.unit(24, 20, 1);

  /** Two planted atoms in each row, and a start from random rows. */
  private static CodingTask task() {
    SplittableRandom random = new SplittableRandom(2);
    float[][] rows = new float[800][20];
    for (float[] row : rows) {
      for (int atom : Shuffle.sample(24, 2, random)) {
        Kernels.addScaled(
            (float) (random.nextDouble(0.5, 1) * (random.nextBoolean() ? 1 : -1)),
            PLANTED.row(atom),
            row,
            20);
      }
    }
    DenseMatrix all = DenseMatrix.of(rows);
    return CodingTask.of(
        Dictionary.of(AtomInitializer.draw(all, 32, random)),
        Problem.of(Method.LASSO, 0.15, 0),
        all);
  }

  private static long found(CodingTask learned) {
    return Arrays.stream(PLANTED.array())
        .filter(
            planted ->
                Arrays.stream(learned.dictionary().atoms().array())
                    .anyMatch(atom -> Math.abs(Kernels.dot(atom, planted, 20)) > 0.97))
        .count();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bothOnlineStepsFindPlantedAtoms(boolean onResiduals) {
    CodingTask task = task();
    CodingTask learned =
        new OnlineLearning(task, new OnlineSchedule(2, 80, onResiduals), 0, new SplittableRandom(3))
            .learn(task.rows().slice(0, 0), SERIAL);

    assertThat(found(task)).isZero();
    assertThat(found(learned)).isGreaterThanOrEqualTo(22);
  }

  @Test
  void alternationNeverRaisesTheObjective() {
    List<Double> objectives = new ArrayList<>();
    new AlternatingMinimization(
            null, StoppingCriterion.EXACT, DictionaryUpdate.named("blockwise"), 12, false)
        .learn(
            task(),
            SERIAL,
            round -> objectives.add(Objective.of(round.task(), round.codes(), SERIAL)));

    assertThat(objectives).hasSize(12).isSortedAccordingTo(Comparator.reverseOrder());
  }

  @Test
  void anAnchoredAtomMovesToTheWeightedMeanOfItsPastAndTheNewRows() {
    DenseMatrix atom = DenseMatrix.of(new float[][] {{1, 0}});
    SparseMatrix codes = DenseMatrix.of(new float[][] {{2}}).toSparse();
    SufficientStatistics sums =
        SufficientStatistics.of(DenseMatrix.of(new float[][] {{0, 2}}), codes, SERIAL);

    // The past weighs 0.6 · 5 = 3, and the row 2 · 2 = 4.
    assertThat(new AnchoredUpdate(atom, new float[] {5}).update(atom, sums, SERIAL).row(0))
        .containsExactly(new float[] {0.6f, 0.8f}, within(1e-6f));
  }
}
