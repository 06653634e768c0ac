package io.sparsefold.workflows.internal.reproduce;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.core.internal.preprocessing.Step;
import io.sparsefold.data.internal.read.Batch;
import io.sparsefold.teacher.internal.preparation.Preparation;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Rows with their classes.
 *
 * @param name differs whenever the rows do, so that work on them can be shared by name
 * @param labels classes, numbered from 0
 */
record Labelled(String name, DenseMatrix rows, int[] labels) {
  int size() {
    return labels.length;
  }

  int classes() {
    return (int) IntStream.of(labels).distinct().count();
  }

  /** The same rows, scaled to length 1. */
  Labelled unit(Run run) {
    return new Labelled(name + ", unit", unit(rows, run).toDense(), labels);
  }

  static Matrix unit(Matrix rows, Run run) {
    return Preprocessing.none(rows.columns()).then(new Step.UnitLength()).apply(rows, run);
  }

  /** The leading principal components of the unit rows, scaled to length 1 again. */
  Labelled principal(int components, Run run) {
    Matrix unit = unit(rows, run);
    Preparation pca = new Preparation(List.of(), List.of(), false, true, false, components, true);
    return new Labelled(
        name + ", PCA " + components, pca.fit(unit, 0, run).apply(unit, run).toDense(), labels);
  }

  /** These rows, and then the others. */
  Labelled then(Labelled others) {
    return new Labelled(
        name + " + " + others.name,
        stacked(rows, others.rows).toDense(),
        IntStream.concat(IntStream.of(labels), IntStream.of(others.labels)).toArray());
  }

  static Matrix stacked(Matrix top, Matrix bottom) {
    return Batch.join(List.of(Batch.of(top), Batch.of(bottom)), top.columns()).rows();
  }

  /** At most so many random rows. */
  Labelled sample(int count, long seed) {
    return select(
        "%d rows by seed %d".formatted(count, seed),
        Shuffle.sample(size(), count, new SplittableRandom(seed)));
  }

  /** The rows of the lowest classes. */
  Labelled firstClasses(int count) {
    return select(
        "first %d classes".formatted(count),
        IntStream.range(0, size()).filter(i -> labels[i] < count).toArray());
  }

  /** The rows of at most so many random classes. */
  Labelled randomClasses(int count, long seed) {
    int[] present = IntStream.of(labels).distinct().toArray();
    Set<Integer> chosen =
        IntStream.of(Shuffle.sample(present.length, count, new SplittableRandom(31 * seed + count)))
            .mapToObj(i -> present[i])
            .collect(Collectors.toSet());
    return select(
        "%d classes by seed %d".formatted(count, seed),
        IntStream.range(0, size()).filter(i -> chosen.contains(labels[i])).toArray());
  }

  /** The first so many rows of each class. */
  Labelled firstOfEachClass(int count) {
    int[] seen = new int[1 + IntStream.of(labels).max().orElse(0)];
    return select(
        "first %d of each class".formatted(count),
        IntStream.range(0, size()).filter(i -> seen[labels[i]]++ < count).toArray());
  }

  private Labelled select(String how, int[] chosen) {
    if (chosen.length == size()) {
      return this;
    }
    return new Labelled(
        name + ", " + how, rows.select(chosen), IntStream.of(chosen).map(i -> labels[i]).toArray());
  }
}
