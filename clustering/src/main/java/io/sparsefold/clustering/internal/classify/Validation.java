package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Partitions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How classifiers are scored: on labelled test rows if there are any, and otherwise on training
 * rows whose labels are hidden in turn. Every classifier meets the same splits.
 *
 * @param drawn whether the splits are draws of a few labels, and not folds
 * @param description what the accuracy is measured on, in words
 */
public record Validation(
    KnownLabels known, List<LabelSplit> splits, boolean drawn, String description, long seed) {
  /** A baseline's lead in accuracy is plain from this size on. */
  private static final double LARGE_LEAD = 0.1;

  /** From this size on it is plain if it is also two standard errors, by McNemar's test. */
  private static final double SMALL_LEAD = 0.02;

  /**
   * What a classifier achieved.
   *
   * @param accuracies one for each fold or draw
   * @param predicted for each row, the class that was found without its label, or else its label
   */
  public record Outcome(Candidate candidate, double[] accuracies, int[] predicted) {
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

  /** Scores on the test rows, or else on so many folds. */
  public static Validation byFolds(KnownLabels known, int count, long seed) {
    int[] test = known.scorable();
    List<LabelSplit> splits =
        test.length > 0
            ? List.of(new LabelSplit(known.shown(), test))
            : LabelSplit.folds(known.shown(), count, new SplittableRandom(seed));
    String rows =
        test.length > 0 ? test.length + " test rows" : splits.size() + "-fold cross-validation";
    return new Validation(known, splits, false, rows, seed);
  }

  /** Shows so many random labels of each class, several times. Some rows must be left to score. */
  public static Validation byDraws(KnownLabels known, int perClass, int repeats, long seed) {
    int[] test = known.scorable();
    int largest = IntStream.of(Partitions.sizes(known.shown())).max().orElseThrow();
    if (test.length == 0 && perClass >= largest) {
      throw new InputException(
          "`labelled=%d` leaves no row to score, since the largest class has %d: lower it"
              .formatted(perClass, largest));
    }
    SplittableRandom random = new SplittableRandom(seed);
    List<LabelSplit> splits =
        IntStream.range(0, repeats)
            .mapToObj(draw -> LabelSplit.perClass(known.shown(), perClass, random))
            .map(split -> test.length > 0 ? new LabelSplit(split.shown(), test) : split)
            .toList();
    String rows = test.length > 0 ? test.length + " test rows" : "the other rows";
    String description =
        "%s, after %d draws of %d labels in each class".formatted(rows, repeats, perClass);
    return new Validation(known, splits, true, description, seed);
  }

  /** The labels that the predictions are made from: all, or those of the first draw. */
  public int[] shown() {
    return drawn && !known.hasUnlabelled() ? splits.get(0).shown() : known.shown();
  }

  /** Runs a candidate on every split and, if some rows have no label, once more with all labels. */
  public Outcome score(Candidate candidate, ExecutionContext context) {
    return score(candidate, candidate.classifier(), context);
  }

  /** The same for a classifier that goes by a candidate's name, as the choice of it does. */
  public Outcome score(Candidate named, LabelPredictor classifier, ExecutionContext context) {
    int[] predicted =
        known.hasUnlabelled() ? classifier.predict(known.shown(), context) : known.labels().clone();
    double[] accuracies = new double[splits.size()];
    for (int s = 0; s < accuracies.length; s++) {
      context.progress("classifying by " + named.name(), s, accuracies.length);
      int[] found = classifier.predict(splits.get(s).shown(), context);
      accuracies[s] = splits.get(s).accuracy(known.labels(), found);
      if (!drawn || s == 0) {
        IntStream.of(splits.get(s).scored()).forEach(row -> predicted[row] = found[row]);
      }
    }
    context.progress("classifying by " + named.name(), accuracies.length, accuracies.length);
    return new Outcome(named, accuracies, predicted);
  }

  /**
   * The outcomes, led by any that plainly beats the first. Test labels only score, so where there
   * are some, a quick trial on held-out training rows decides.
   */
  public List<Outcome> ranked(List<Outcome> outcomes, ExecutionContext context) {
    int winner = winner(outcomes);
    if (outcomes.size() > 1 && known.scorable().length > 0) {
      KnownLabels training = new KnownLabels(known.classes(), known.shown(), known.training());
      Validation inner =
          new Validation(training, LabelSplit.validation(known.shown(), seed), false, "", seed);
      Function<Candidate, Outcome> trial =
          one -> inner.score(one, one.classifier().untuned(), context.quiet());
      winner = inner.winner(outcomes.stream().map(Outcome::candidate).map(trial).toList());
    }
    List<Outcome> ranked = new ArrayList<>(outcomes);
    ranked.add(0, ranked.remove(winner));
    return ranked;
  }

  /** The place of the best outcome if its lead over the first is plain, and else 0. */
  public int winner(List<Outcome> outcomes) {
    Outcome first = outcomes.get(0);
    Outcome best = Collections.max(outcomes, Comparator.comparingDouble(Outcome::accuracy));
    double lead = best.accuracy() - first.accuracy();
    double wins = rightOnlyIn(best.predicted, first.predicted);
    double losses = rightOnlyIn(first.predicted, best.predicted);
    boolean significant = wins - losses >= 2 * Math.sqrt(wins + losses);
    return lead > LARGE_LEAD - 1e-9 || (lead >= SMALL_LEAD && significant)
        ? outcomes.indexOf(best)
        : 0;
  }

  private int rightOnlyIn(int[] one, int[] other) {
    int[] labels = known.labels();
    return (int)
        IntStream.of(LabelSplit.labelled(labels))
            .filter(i -> one[i] == labels[i] && other[i] != labels[i])
            .count();
  }
}
