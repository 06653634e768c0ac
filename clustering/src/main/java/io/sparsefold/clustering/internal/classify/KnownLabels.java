package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.graph.Partitions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What is known of each row's class. The training rows come first, and then any test rows.
 *
 * @param labels for each row, its place in {@code classes}, or {@link LabelPredictor#UNKNOWN}
 */
public record KnownLabels(List<String> classes, int[] labels, int training) {
  /**
   * Numbers the labels of both sets alike.
   *
   * @param test the test rows' labels, or none
   * @param blank the label that stands for none; an empty one always does
   */
  public static KnownLabels of(
      String data, List<String> training, int testRows, List<String> test, @Nullable String blank) {
    List<String> texts = new ArrayList<>(Labels.of(training).texts());
    texts.addAll(Labels.of(test).texts());
    String none = blank == null ? "" : Labels.of(List.of(blank)).names().get(0);
    if (!none.isEmpty() && !texts.contains(none)) {
      throw Locations.refusal(
          data,
          "no row has the label %s: give `unlabelled` the label that marks a row without a class"
              .formatted(blank));
    }
    int[] labelled =
        IntStream.range(0, texts.size())
            .filter(i -> !texts.get(i).isEmpty() && !texts.get(i).equals(none))
            .toArray();
    Labels numbered = Labels.of(IntStream.of(labelled).mapToObj(texts::get).toList());
    int[] labels =
        IntStream.range(0, training.size() + testRows).map(i -> LabelPredictor.UNKNOWN).toArray();
    for (int k = 0; k < labelled.length; k++) {
      labels[labelled[k]] = numbered.ids()[k];
    }
    KnownLabels known = new KnownLabels(numbered.names(), labels, training.size());
    known.requireClasses(data);
    return known;
  }

  /** The labels of the training rows alone. */
  public int[] shown() {
    return LabelSplit.hiding(labels, IntStream.range(training, labels.length).toArray()).shown();
  }

  /** The names of the test rows' classes or, without any, of all rows'; empty where unknown. */
  public List<String> names(int[] found) {
    return Arrays.stream(found, training < found.length ? training : 0, found.length)
        .mapToObj(label -> label == LabelPredictor.UNKNOWN ? "" : classes.get(label))
        .toList();
  }

  /** The test rows whose class is known. */
  public int[] scorable() {
    return IntStream.of(LabelSplit.labelled(labels)).filter(i -> i >= training).toArray();
  }

  /** Whether some row's class is to be found, and not only checked. */
  public boolean hasUnlabelled() {
    return LabelSplit.labelled(labels).length < labels.length;
  }

  /** The classes that test rows have and no training row has. */
  public List<String> unseen() {
    int[] sizes = Partitions.sizes(shown());
    return IntStream.range(0, classes.size())
        .filter(c -> c >= sizes.length || sizes[c] == 0)
        .mapToObj(classes::get)
        .toList();
  }

  private void requireClasses(String data) {
    int count = classes.size() - unseen().size();
    int rows = LabelSplit.labelled(shown()).length;
    if (count < 2) {
      throw Locations.refusal(
          data,
          "the labels name %d class%s, but at least 2 are needed: check `labels`"
              .formatted(count, count == 1 ? "" : "es"));
    }
    if (count > 1000 && count > rows / 2) {
      throw Locations.refusal(
          data,
          "%d rows have %d different labels, which look like ids or measurements: give `labels` a column of classes"
              .formatted(rows, count));
    }
  }
}
