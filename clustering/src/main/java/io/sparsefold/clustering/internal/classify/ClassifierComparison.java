package io.sparsefold.clustering.internal.classify;

import io.sparsefold.clustering.ClassifierKind;
import java.util.ArrayList;
import java.util.Comparator;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.List;
import io.sparsefold.models.Model;
import io.sparsefold.core.Listener;
import java.util.Collections;
import org.jspecify.annotations.Nullable;
import java.util.Locale;
import java.util.stream.IntStream;
/**
 * How the classifiers did. The first entry is the one that predicts.
 *
 * @param ids the id of each predicted row, or none
 */
public record ClassifierComparison(KnownLabels known, String scoredOn, List<Entry> entries, String idColumn, List<String> ids, Model model) {
  /** A baseline's lead in accuracy is plain from this size on. */
  private static final double LARGE_LEAD = 0.1;

  /** From this size on it is plain if it is also two standard errors, by McNemar's test. */
  private static final double SMALL_LEAD = 0.02;

  /**
   * One classifier and its score.
   *
   * @param seconds for images, the time that their patches took to code
   */
  public record Entry(Candidate candidate, ValidationProtocol.Score score, @Nullable Double seconds) {}

  /**
   * The entries, led by a baseline that plainly beats the first, unless a classifier was named. Test labels only score, so where there are some, held-out training rows decide.
   */
  public static List<Entry> ranked(List<Entry> entries, ClassifierConfig config, KnownLabels known, ExecutionContext context) {
    if (config.kind() != ClassifierKind.AUTO || entries.size() == 1) { return entries; }
    List<ValidationProtocol.Score> scores = entries.stream().map(one -> known.scorable().length == 0 ? one.score : config.protocol().validate(one.candidate.classifier(), known, context)).toList();
    List<Entry> ranked = new ArrayList<>(entries);
    ranked.add(0, ranked.remove(winner(scores, known.labels())));
    return ranked;
  }

  /** Warns if a baseline plainly beats the classifier that predicts, and yet could not replace it. */
  public void warnIfBeaten(ClassifierConfig config, Listener listener) {
    Entry first = entries.get(0);
    Entry best = entries.get(winner(entries.stream().map(Entry::score).toList(), known.labels()));
    if (!best.equals(first)) {
      String cure = config.kind() != ClassifierKind.AUTO ? "use `classifier=auto`" : config.predictor() && best.candidate.features() == null ? "it cannot be saved, so leave out `predictor`" : "the training rows do not show that, so label more of them";
      listener.warning(String.format(Locale.ROOT, "the predictions, from %s, have an accuracy of %.3f, but a baseline, %s, has %.3f: %s", first.candidate.name(), first.score.accuracy(), best.candidate.name(), best.score.accuracy(), cure));
    }
  }

  /** The place of the best score if its lead over the first is plain, and else 0. */
  static int winner(List<ValidationProtocol.Score> scores, int[] labels) {
    ValidationProtocol.Score first = scores.get(0);
    ValidationProtocol.Score best = Collections.max(scores, Comparator.comparingDouble(ValidationProtocol.Score::accuracy));
    double lead = best.accuracy() - first.accuracy();
    long wins = rightOnlyIn(best.predicted(), first.predicted(), labels);
    long losses = rightOnlyIn(first.predicted(), best.predicted(), labels);
    boolean significant = (double) (wins - losses) >= 2 * Math.sqrt((double) (wins + losses));
    return lead > LARGE_LEAD - 1e-9 || (lead >= SMALL_LEAD && significant) ? scores.indexOf(best) : 0;
  }

  private static long rightOnlyIn(int[] one, int[] other, int[] labels) {
    return IntStream.of(Split.labelled(labels)).filter(i -> one[i] == labels[i] && other[i] != labels[i]).count();
  }
}
