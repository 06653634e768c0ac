package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Locations;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What is labelled of each row's class. The training rows come first, and then any test rows.
 *
 * @param labels for each row, its place in {@code classes}, or {@link LabelPredictor#UNKNOWN}
 */
public record KnownLabels(List<String> classes, int[] labels, int training) {
  /**
   * Numbers the labels of both sets alike.
   *
   * @param test the test rows' labels, if they have any
   * @param blank the label that stands for none; an empty one always does
   */
  public static KnownLabels of(
      String data, Labels training, int testRows, @Nullable Labels test, @Nullable String blank) {
    List<String> texts = new ArrayList<>(training.texts());
    if (test != null) {
      texts.addAll(test.texts());
    }
    String none = blank == null ? "" : Labels.of(List.of(blank)).names().get(0);
    if (!none.isEmpty() && !texts.contains(none)) {
      throw new InputException(
          Locations.at(
              data,
              "no row has the label "
                  + blank
                  + ": give `unlabelled` the label that marks a row without a class"));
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
    return Split.hiding(labels, IntStream.range(training, labels.length).toArray()).shown();
  }

  /** The test rows whose class is labelled. */
  int[] scorable() {
    return IntStream.of(Split.labelled(labels)).filter(i -> i >= training).toArray();
  }

  /** Whether some row's class is to be found, and not only checked. */
  boolean hasUnlabelled() {
    return Split.labelled(labels).length < labels.length;
  }

  /** The classes that test rows have and no training row has. */
  List<String> unseen() {
    int[] sizes = Split.classSizes(shown());
    return IntStream.range(0, classes.size())
        .filter(c -> c >= sizes.length || sizes[c] == 0)
        .mapToObj(classes::get)
        .toList();
  }

  private void requireClasses(String data) {
    int count = classes.size() - unseen().size();
    int rows = Split.labelled(shown()).length;
    if (count < 2) {
      throw new InputException(
          Locations.at(
              data,
              "the labels name %d class%s, but at least 2 are needed: check `labels`"
                  .formatted(count, count == 1 ? "" : "es")));
    }
    if (count > 1000 && count > rows / 2) {
      throw new InputException(
          Locations.at(
              data,
              ("%d rows have %d different labels, which look like ids or measurements: give"
                      + " `labels` a column of classes")
                  .formatted(rows, count)));
    }
  }
}
