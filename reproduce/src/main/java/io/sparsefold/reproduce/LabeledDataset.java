package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Rows with their classes.
 *
 * @param name differs whenever the rows do, so that work on them can be shared by name
 * @param labels classes, numbered from 0
 */
record LabeledDataset(String name, Matrix rows, int[] labels) {
  int classes() {
    return (int) IntStream.of(labels).distinct().count();
  }

  Dataset dataset() {
    return Dataset.of(rows, List.of(), IntStream.of(labels).mapToObj(String::valueOf).toList());
  }

  /** The same rows, scaled to length 1. */
  LabeledDataset unit() {
    return new LabeledDataset(
        name + ", unit", UnitLength.of(rows, ExecutionContext.SERIAL), labels);
  }

  /** The symmetric graph of each row's nearest neighbours, with weights of 1. */
  Graph graph(int neighbors, ExperimentContext run) {
    return run.cached(Graph.class, () -> Graph.union(nearest(neighbors, run)), name, neighbors);
  }

  Neighbors nearest(int count, ExperimentContext run) {
    return NeighborIndex.exact(rows, run.execution()).searchSelf(count, run.execution());
  }

  /** These rows, and then the others. */
  LabeledDataset then(LabeledDataset others) {
    int[] both = IntStream.concat(IntStream.of(labels), IntStream.of(others.labels)).toArray();
    return new LabeledDataset(
        name + " + " + others.name, CodedDataset.stacked(rows, others.rows), both);
  }

  /** At most so many random rows. */
  LabeledDataset sample(int count, long seed) {
    return select(Shuffle.sample(labels.length, count, new SplittableRandom(seed)));
  }

  /** The rows of the lowest classes. */
  LabeledDataset firstClasses(int count) {
    return select(where(label -> label < count));
  }

  /** The places of the rows of at most so many random classes. */
  int[] randomClasses(int count, SplittableRandom random) {
    int[] drawn = Shuffle.sample(classes(), count, random);
    return where(label -> Arrays.binarySearch(drawn, label) >= 0);
  }

  /** The places of the rows whose labels pass a test, which sees them in order. */
  int[] where(IntPredicate test) {
    return IntStream.range(0, labels.length).filter(i -> test.test(labels[i])).toArray();
  }

  LabeledDataset select(int[] chosen) {
    int[] kept = IntStream.of(chosen).map(i -> labels[i]).toArray();
    return chosen.length == labels.length
        ? this
        : new LabeledDataset(name + Arrays.toString(chosen), rows.select(chosen), kept);
  }
}
