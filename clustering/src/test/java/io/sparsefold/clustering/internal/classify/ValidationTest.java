package io.sparsefold.clustering.internal.classify;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.internal.ExecutionContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ValidationTest {
  private static final int[] TRUTH = IntStream.range(0, 400).map(i -> i % 2).toArray();

  /** The name of what predicts, given the rows that it and its baseline get wrong. */
  private static String leader(int training, IntPredicate first, IntPredicate baseline) {
    KnownLabels known = new KnownLabels(List.of("a", "b"), TRUTH, training);
    Validation validation = Validation.byFolds(known, 5, 0);
    List<Validation.Outcome> entries = new ArrayList<>();
    for (IntPredicate wrong : List.of(first, baseline)) {
      LabelPredictor classifier =
          (shown, context) ->
              IntStream.range(0, TRUTH.length)
                  .map(i -> wrong.test(i) ? 1 - TRUTH[i] : TRUTH[i])
                  .toArray();
      entries.add(
          validation.score(
              new Candidate(entries.isEmpty() ? "first" : "baseline", classifier),
              ExecutionContext.SERIAL));
    }
    return validation.ranked(entries, ExecutionContext.SERIAL).get(0).candidate().name();
  }

  @Test
  void onlyAPlainLeadReplacesAClassifier() {
    assertThat(leader(400, i -> i < 12, i -> false)).isEqualTo("baseline");

    // The same lead of 12 rows is within two standard errors of 108 disagreements.
    assertThat(leader(400, i -> i < 60, i -> i >= 352)).isEqualTo("first");
  }

  @Test
  void testLabelsDecideNothing() {
    assertThat(leader(200, i -> i >= 200, i -> false)).isEqualTo("first");
    assertThat(leader(200, i -> i < 50, i -> i >= 200)).isEqualTo("baseline");
  }
}
