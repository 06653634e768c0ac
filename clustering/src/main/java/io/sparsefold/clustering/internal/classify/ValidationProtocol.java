package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a classifier is scored: on labelled test rows if there are any, and otherwise on training
 * rows whose labels are hidden in turn. Every classifier meets the same splits.
 *
 * @param perClass if given, only so many random rows of each class show their label, in each of
 *     {@code repeats} draws; this takes the place of the folds
 */
public record ValidationProtocol(int folds, @Nullable Integer perClass, int repeats, long seed) {
  /** Checks the ranges. */
  public ValidationProtocol {
    Require.between("`folds`", folds, 2, 1000);
    Require.between("`repeats`", repeats, 1, 10_000);
    if (perClass != null) {
      Require.atLeast("`labelled`", perClass, 1);
    }
  }

  /**
   * What a classifier achieved.
   *
   * @param accuracies one for each fold or draw
   * @param predicted for each row, the class that was found without its label, or else its label
   */
  public record Score(double[] accuracies, int[] predicted) {
    /** The mean accuracy. */
    public double accuracy() {
      return Arrays.stream(accuracies).average().orElseThrow();
    }

    /** The sample standard deviation of the accuracies, if there are several. */
    public @Nullable Double deviation() {
      double mean = accuracy();
      double squares = Arrays.stream(accuracies).map(a -> (a - mean) * (a - mean)).sum();
      return accuracies.length < 2 ? null : Math.sqrt(squares / (accuracies.length - 1));
    }
  }

  /** The labels that each fold or draw shows. Refuses draws that leave nothing to score. */
  public List<Split> splits(KnownLabels known) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] shown = known.shown();
    int[] test = known.scorable();
    if (perClass == null) {
      return test.length > 0 ? List.of(new Split(shown, test)) : Split.folds(shown, folds, random);
    }
    int count = perClass;
    int largest = IntStream.of(Split.classSizes(shown)).max().orElseThrow();
    if (test.length == 0 && count >= largest) {
      throw new InputException(
          "`labelled=%d` leaves no row to score, since the largest class has %d: lower it"
              .formatted(count, largest));
    }
    return IntStream.range(0, repeats)
        .mapToObj(draw -> Split.perClass(shown, count, random))
        .map(split -> test.length > 0 ? new Split(split.shown(), test) : split)
        .toList();
  }

  /**
   * Runs a classifier on every split and, if some rows have no label, once more with all labels.
   */
  public Score score(
      String name, LabelPredictor classifier, KnownLabels known, ExecutionContext context) {
    Score score = score(name, classifier, splits(known), known.labels(), context);
if (known.hasUnlabelled()) { int[] predicted = score.predicted; int[] found = classifier.predict(known.shown(), context); Arrays.setAll(predicted, i -> predicted[i] == LabelPredictor.UNKNOWN ? found[i] : predicted[i]); }
return score; }

/** A quick score on held-out training rows, which sees no test label. */
Score validate(LabelPredictor classifier, KnownLabels known, ExecutionContext context) { return score("", classifier.untuned(), Split.validation(known.shown(), seed), known.shown(), context.quiet()); }

private Score score(String name, LabelPredictor classifier, List<Split> splits, int[] labels, ExecutionContext context) {
double[] accuracies = new double[splits.size()]; int[] predicted = labels.clone();
for (int s = 0; s < accuracies.length; s++) { context.progress("classifying by " + name, s, accuracies.length); Split split = splits.get(s); int[] found = classifier.predict(split.shown(), context); accuracies[s] = split.accuracy(labels, found); if (perClass == null || s == 0) { IntStream.of(split.scored()).forEach(row -> predicted[row] = found[row]); } }
context.progress("classifying by " + name, accuracies.length, accuracies.length); return new Score(accuracies, predicted); }

/** What the accuracy is measured on, in words. */
  public String describe(KnownLabels known) {
    int test = known.scorable().length;
    if (perClass == null) {
      return test > 0 ? test + " test rows" : splits(known).size() + "-fold cross-validation";
    }
    return "%s, after %d draws of %d labels in each class"
        .formatted(test > 0 ? test + " test rows" : "the other rows", repeats, perClass);
  }
}
