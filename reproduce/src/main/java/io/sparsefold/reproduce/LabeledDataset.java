package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.cluster.ClusteringMetrics;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Rows with their classes.
 *
 * @param name differs whenever the rows do, so that work on them can be shared by name
 * @param labels classes, numbered from 0
 */
record LabeledDataset(String name, DenseMatrix rows, int[] labels) {
  int size() {
    return labels.length;
  }

  int classes() {
    return (int) IntStream.of(labels).distinct().count();
  }

  /** The same rows, scaled to length 1. */
  LabeledDataset unit() {
    return new LabeledDataset(name + ", unit", unit(rows).toDense(), labels);
  }

  static Matrix unit(Matrix rows) {
    return Preprocessing.none(rows.columns())
        .then(new UnitLength())
        .apply(rows, ExecutionContext.SERIAL);
  }

  /** The leading components of the unit rows, scaled to length 1 again. */
  LabeledDataset projected(int components, boolean centred, ExecutionContext execution) {
    Matrix unit = unit(rows);
    Centering centering = centred ? Centering.COLUMNS : Centering.NONE;
    PreprocessingConfig pca = new PreprocessingConfig(centering, false, (double) components, true);
    return new LabeledDataset(
        "%s, %s %d".formatted(name, centred ? "PCA" : "SVD", components),
        pca.fit(unit, List.of(), 0, execution).apply(unit, execution).toDense(),
        labels);
  }

  Neighbors nearest(int count, ExecutionContext execution) {
    return NeighborIndex.exact(rows, execution).searchSelf(count, execution);
  }

  /** How well k-means finds the classes in some features of the rows. */
  ClusteringMetrics kMeans(ExperimentContext context, Matrix features, int restarts) {
    int[] clusters =
        KMeans.cluster(features, classes(), restarts, context.seed(), context.execution());
    return ClusteringMetrics.of(labels, clusters);
  }

  /** These rows, and then the others. */
  LabeledDataset then(LabeledDataset others) {
    return new LabeledDataset(
        name + " + " + others.name,
        stacked(rows, others.rows).toDense(),
        IntStream.concat(IntStream.of(labels), IntStream.of(others.labels)).toArray());
  }

  static Matrix stacked(Matrix top, Matrix bottom) {
    return Batches.join(List.of(Batch.of(top), Batch.of(bottom)), top.columns()).rows();
  }

  /** At most so many random rows. */
  LabeledDataset sample(int count, long seed) {
    return select(
        "%d rows by seed %d".formatted(count, seed),
        Shuffle.sample(size(), count, new SplittableRandom(seed)));
  }

  /** The rows of the lowest classes. */
  LabeledDataset firstClasses(int count) {
    return only(IntStream.range(0, count).toArray());
  }

  /** The rows of at most so many random classes. */
  LabeledDataset randomClasses(int count, long seed) {
    int[] present = IntStream.of(labels).distinct().toArray();
    int[] drawn = Shuffle.sample(present.length, count, new SplittableRandom(31 * seed + count));
    return only(IntStream.of(drawn).map(i -> present[i]).sorted().toArray());
  }

  /** The rows of some classes, which are given in rising order. */
  LabeledDataset only(int[] classes) {
    return select("classes " + Arrays.toString(classes), rowsOf(classes));
  }

  int[] rowsOf(int[] classes) {
    return IntStream.range(0, size())
        .filter(i -> Arrays.binarySearch(classes, labels[i]) >= 0)
        .toArray();
  }

  /** The last so many rows of each class. */
  LabeledDataset lastOfEachClass(int count) {
    int[] left = Partitions.sizes(labels);
    return select(
        "last %d of each class".formatted(count),
        IntStream.range(0, size()).filter(i -> left[labels[i]]-- <= count).toArray());
  }

  private LabeledDataset select(String how, int[] chosen) {
    if (chosen.length == size()) {
      return this;
    }
    return new LabeledDataset(
        name + ", " + how, rows.select(chosen), IntStream.of(chosen).map(i -> labels[i]).toArray());
  }
}
