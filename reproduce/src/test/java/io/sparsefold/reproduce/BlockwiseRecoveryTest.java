package io.sparsefold.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Objective;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class BlockwiseRecoveryTest {
  @Test
  void withReplacementNearlyEveryAtomIsFound() {
    PaperBaseline algorithm = PaperBaseline.BLOCKWISE.replacing();
    double found =
        LongStream.range(0, 8)
            .mapToObj(BlockwiseRecovery::draw)
            .mapToDouble(trial -> trial.found(trial.learn(algorithm, ExecutionContext.SERIAL)))
            .average()
            .orElseThrow();
    assertThat(found).isGreaterThanOrEqualTo(0.98);
  }

  /** Theorem 3 of the blockwise paper, and its like for exact alternation. */
  @Test
  void learningNeverRaisesTheObjective() {
    BlockwiseRecovery trial = BlockwiseRecovery.draw(1);
    CodingTask task = CodingTask.of(trial.start(), Problem.of(Method.LASSO, 0.15, 0), trial.rows());
    for (PaperBaseline algorithm :
        List.of(PaperBaseline.BLOCKWISE, PaperBaseline.withLagrangeDual("feature-sign", 1e-4))) {
      List<Double> negated = new ArrayList<>();
      algorithm.learn(
          task,
          6,
          ExecutionContext.SERIAL,
          round ->
              negated.add(-Objective.of(round.task(), round.codes(), ExecutionContext.SERIAL)));
      assertThat(negated).hasSize(6).isSorted();
    }
  }

  @Test
  void theBaselineFindsMostAtomsAndRandomAtomsNone() {
    BlockwiseRecovery trial = BlockwiseRecovery.draw(1);
    assertThat(trial.found(trial.start().atoms())).isZero();
    assertThat(trial.found(KSvd.learn(trial.pursuit(), 50, ExecutionContext.SERIAL)))
        .isGreaterThan(0.7);
  }
}
