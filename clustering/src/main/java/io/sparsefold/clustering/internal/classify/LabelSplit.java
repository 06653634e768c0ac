package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.Partitions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The labels that a classifier sees, and the rows on which it is then scored.
 *
 * @param shown for each row, its class or {@link LabelPredictor#UNKNOWN}
 * @param scored rows whose class is known, but not shown
 */
public record LabelSplit(int[] shown, int[] scored) {
  private static final int VALIDATION_FOLDS = 5;
  private static final int VALIDATION_ROWS = 1500;

  /** Folds for an inner cross-validation: as few of five as score 1,500 rows. */
  public static List<LabelSplit> validation(int[] labels, long seed) {
    int needed = 1 + VALIDATION_FOLDS * VALIDATION_ROWS / labelled(labels).length;
    return folds(labels, VALIDATION_FOLDS, new SplittableRandom(seed)).stream()
        .limit(needed)
        .toList();
  }

  /** Hides the labels of the given rows. */
  public static LabelSplit hiding(int[] labels, int[] rows) {
    int[] shown = labels.clone();
    for (int row : rows) {
      shown[row] = LabelPredictor.UNKNOWN;
    }
    return new LabelSplit(shown, rows);
  }

  /** Folds that each hide an equal share of every class. Each labelled row is scored once. */
  public static List<LabelSplit> folds(int[] labels, int folds, SplittableRandom random) {
    int[] dealt =
        Arrays.stream(shuffledClasses(labels, random)).flatMapToInt(IntStream::of).toArray();
    List<LabelSplit> splits = new ArrayList<>();
    for (int fold = 0; fold < Math.min(folds, dealt.length); fold++) {
      IntStream places = IntStream.iterate(fold, i -> i < dealt.length, i -> i + folds);
      splits.add(hiding(labels, places.map(i -> dealt[i]).toArray()));
    }
    return splits;
  }

  /** Shows at most {@code count} random rows of each class, and scores the others. */
  public static LabelSplit perClass(int[] labels, int count, SplittableRandom random) {
    Stream<int[]> classes = Arrays.stream(shuffledClasses(labels, random));
    return hiding(labels, classes.flatMapToInt(rows -> IntStream.of(rows).skip(count)).toArray());
  }

  /** The rows that have a label. */
  public static int[] labelled(int[] labels) {
    return IntStream.range(0, labels.length)
        .filter(i -> labels[i] != LabelPredictor.UNKNOWN)
        .toArray();
  }

  /** The share of the scored rows that were predicted rightly. */
  public double accuracy(int[] truth, int[] predicted) {
    return right(truth, predicted) / (double) scored.length;
  }

  /**
   * For each classifier, how many rows it gets right over some folds. The fits run side by side.
   */
  public static long[] right(
      List<? extends LabelPredictor> classifiers,
      List<LabelSplit> folds,
      int[] truth,
      ExecutionContext context) {
    long[][] right = new long[classifiers.size()][folds.size()];
    context.forEach(
        right.length * folds.size(),
        1,
        task -> {
          LabelSplit fold = folds.get(task / right.length);
          int[] found = classifiers.get(task % right.length).predict(fold.shown, context);
          right[task % right.length][task / right.length] = fold.right(truth, found);
        });
    return Arrays.stream(right).mapToLong(each -> Arrays.stream(each).sum()).toArray();
  }

  private long right(int[] truth, int[] predicted) {
    return IntStream.of(scored).filter(i -> truth[i] == predicted[i]).count();
  }

  private static int[][] shuffledClasses(int[] labels, SplittableRandom random) {
    int[] left = Partitions.sizes(labels);
    int[][] classes = IntStream.of(left).mapToObj(int[]::new).toArray(int[][]::new);
    for (int row : Shuffle.order(labels.length, random)) {
      if (labels[row] != LabelPredictor.UNKNOWN) {
        classes[labels[row]][--left[labels[row]]] = row;
      }
    }
    return classes;
  }
}
