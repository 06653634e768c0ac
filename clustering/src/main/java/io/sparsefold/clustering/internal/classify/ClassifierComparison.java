package io.sparsefold.clustering.internal.classify;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.core.Listener;
import io.sparsefold.models.Model;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How the classifiers did. The first entry is the one that predicts.
 *
 * @param cure what to do if a baseline is better
 * @param ids the id of each predicted row, or none
 */
public record ClassifierComparison(
    KnownLabels known,
    String scoredOn,
    List<Entry> entries,
    String cure,
    String idColumn,
    List<String> ids,
    Model model) {
  /** A baseline's lead in accuracy is plain from this size on. */
  private static final double LARGE_LEAD = 0.1;

  /** From this size on it is plain if it is also two standard errors, by McNemar's test. */
  private static final double SMALL_LEAD = 0.02;

  /**
   * One classifier, named by its features.
   *
   * @param seconds for images, the time that their patches took to code
   */
  public record Entry(
      ClassifierKind kind,
      String features,
      ValidationProtocol.Score score,
      @Nullable Double seconds) {}

  /** Warns if a baseline plainly beats the classifier that predicts. */
  public void warnIfBeaten(Listener listener) {
    Entry first = entries.get(0);
    Entry best = Collections.max(entries, Comparator.comparingDouble(e -> e.score.accuracy()));
    double lead = best.score.accuracy() - first.score.accuracy();
    long wins = rightOnlyIn(best, first);
    long losses = rightOnlyIn(first, best);
    boolean significant = (double) (wins - losses) >= 2 * Math.sqrt((double) (wins + losses));
    if (lead > LARGE_LEAD - 1e-9 || (lead >= SMALL_LEAD && significant)) {
      listener.warning(
          String.format(
              Locale.ROOT,
              "the predictions, from %s, have an accuracy of %.3f, but a baseline, %s, has %.3f: %s",
              first.features,
              first.score.accuracy(),
              best.features,
              best.score.accuracy(),
              cure));
    }
  }

  private long rightOnlyIn(Entry one, Entry other) {
    int[] labels = known.labels();
    return IntStream.of(Split.labelled(labels))
        .filter(
            i -> one.score.predicted()[i] == labels[i] && other.score.predicted()[i] != labels[i])
        .count();
  }
}
