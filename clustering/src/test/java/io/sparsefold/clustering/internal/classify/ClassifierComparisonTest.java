package io.sparsefold.clustering.internal.classify;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.teacher.Teacher;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClassifierComparisonTest {
  private static final int[] TRUTH = IntStream.range(0, 400).map(i -> i % 2).toArray();

  /** The name of what predicts, given the rows that it and its baseline get wrong. */
  private static String leader(
      ClassifierKind kind, int training, IntPredicate first, IntPredicate baseline) {
    KnownLabels known = new KnownLabels(List.of("a", "b"), TRUTH, training);
    ValidationProtocol protocol = new ValidationProtocol(5, null, 1, 0);
    List<ClassifierComparison.Entry> entries = new ArrayList<>();
    for (IntPredicate wrong : List.of(first, baseline)) {
      LabelPredictor classifier =
          (shown, context) ->
              IntStream.range(0, TRUTH.length)
                  .map(i -> wrong.test(i) ? 1 - TRUTH[i] : TRUTH[i])
                  .toArray();
      entries.add(
          new ClassifierComparison.Entry(
              new Candidate(entries.isEmpty() ? "first" : "baseline", classifier, null, null),
              protocol.score("", classifier, known, ExecutionContext.SERIAL),
              null));
    }
    ClassifierConfig config =
        new ClassifierConfig(
            kind, null, Teacher.builder().build(), false, true, false, null, protocol, null, 1, 1);
    return ClassifierComparison.ranked(entries, config, known, ExecutionContext.SERIAL)
        .get(0)
        .candidate()
        .name();
  }

  @Test
  void onlyAPlainLeadReplacesAClassifierThatWasNotNamed() {
    assertThat(leader(ClassifierKind.AUTO, 400, i -> i < 12, i -> false)).isEqualTo("baseline");
    assertThat(leader(ClassifierKind.SVM, 400, i -> i < 100, i -> false)).isEqualTo("first");
    // The same lead of 12 rows is within two standard errors of 108 disagreements.
    assertThat(leader(ClassifierKind.AUTO, 400, i -> i < 60, i -> i >= 352)).isEqualTo("first");
  }

  @Test
  void testLabelsDecideNothing() {
    assertThat(leader(ClassifierKind.AUTO, 200, i -> i >= 200, i -> false)).isEqualTo("first");
    assertThat(leader(ClassifierKind.AUTO, 200, i -> i < 50, i -> i >= 200)).isEqualTo("baseline");
  }
}
