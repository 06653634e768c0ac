package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.internal.ExecutionContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Picks one of several classifiers by cross-validation on the labels that it is shown, and predicts
 * with that one. Scoring it on other folds is nested cross-validation.
 *
 * @param candidates in order of preference
 * @param margin a later candidate must get more than so many further rows right
 */
public record ClassifierSelection(List<LabelPredictor> candidates, int margin, long seed)
    implements LabelPredictor {
  @Override
  public int[] predict(int[] labels, ExecutionContext context) {
    return candidates.get(choose(labels, context)).predict(labels, context);
  }

  /** The place of the candidate that these labels pick. */
  public int choose(int[] labels, ExecutionContext context) {
    if (candidates.size() == 1 || Split.labelled(labels).length < 2) {
      return 0;
    }
    List<Split> folds = Split.validation(labels, seed);
    long[][] right = new long[candidates.size()][folds.size()];
    context.blocks(
        right.length * folds.size(),
        1,
        (task, end) -> {
          Split fold = folds.get(task / right.length);
          LabelPredictor candidate = candidates.get(task % right.length).untuned();
          right[task % right.length][task / right.length] =
              fold.right(labels, candidate.predict(fold.shown(), context));
        });
    long[] totals = Arrays.stream(right).mapToLong(each -> Arrays.stream(each).sum()).toArray();
    totals[0] += margin;
    return IntStream.range(0, totals.length).reduce(0, (a, b) -> totals[b] > totals[a] ? b : a);
  }
}
