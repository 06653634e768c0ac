package io.sparsefold.clustering.internal.classify;

import static io.sparsefold.clustering.internal.classify.LabelPredictor.UNKNOWN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.testkit.Synthetic;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class LabelPredictorTest {
  private static final ExecutionContext RUN = ExecutionContext.SERIAL;

  @Property(tries = 30, seed = "1")
  void foldsScoreEachLabelledRowOnceAndShareOutEachClass(
      @ForAll @IntRange(min = 2, max = 7) int folds, @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] labels = random.ints(90, -1, 4).toArray();
    List<LabelSplit> splits = LabelSplit.folds(labels, folds, random);
    assertThat(splits.stream().flatMapToInt(s -> IntStream.of(s.scored())).sorted().toArray())
        .isEqualTo(LabelSplit.labelled(labels));
    for (LabelSplit split : splits) {
      assertThat(IntStream.of(split.scored())).allMatch(i -> split.shown()[i] == UNKNOWN);
      assertThat((double) IntStream.of(split.scored()).filter(i -> labels[i] == 2).count())
          .isCloseTo(Partitions.sizes(labels)[2] / (double) folds, within(1.0));
    }
  }

  @Test
  void aDrawShowsSoManyOfEachClass() {
    LabelSplit split =
        LabelSplit.perClass(new int[] {0, 0, 0, 1, 2, 2, 2, -1}, 2, new SplittableRandom(1));
    assertThat(Partitions.sizes(split.shown())).containsExactly(2, 1, 2);
    assertThat(split.scored()).hasSize(2);
  }

  @Test
  void theSvmSeparatesClustersInAnyUnitsOnAnyThreads() {
    DenseMatrix rows = Synthetic.clustered(200, 12, 4, 0.3, 1);
    int[] truth = IntStream.range(0, 200).map(i -> i % 4).toArray();
    int[] shown = LabelSplit.perClass(truth, 10, new SplittableRandom(2)).shown();
    assertThat(LinearSvm.of(rows, 200, 0, RUN).predict(shown, RUN)).isEqualTo(truth);
    Arrays.stream(rows.array()).forEach(row -> Kernels.scale(1e-6f, row, row, 12));
    assertThat(
            LinearSvm.of(rows, 200, 0, RUN)
                .predict(shown, new ExecutionContext(3, Listener.SILENT)))
        .isEqualTo(truth);
  }

  @Test
  void theSvmLearnsAnOffsetAndSurvivesEmptyRows() {
    DenseMatrix line = DenseMatrix.of(new float[][] {{1}, {2}, {8}, {9}, {0}, {10}});
    assertThat(LinearSvm.of(line, 4, 0, RUN).predict(new int[] {0, 0, 1, 1, -1, -1}, RUN))
        .containsExactly(0, 0, 1, 1, 0, 1);
    LinearSvm empty = LinearSvm.of(DenseMatrix.of(new float[4][3]), 4, 0, RUN);
    assertThat(empty.predict(new int[] {1, 1, 0, -1}, RUN)).containsExactly(1, 1, 0, 1);
  }

  @Test
  void rotationKeepsInnerProductsWithRepeatedAndEmptyRows() {
    DenseMatrix rows = Synthetic.unit(20, 300, 3);
    rows.array()[5] = rows.row(2);
    rows.array()[7] = new float[300];
    DenseMatrix rotated = RowSpan.ifSmaller(rows, RUN).toDense();
    assertThat(rotated.columns()).isEqualTo(20);
    for (int i = 0; i < 20; i++) {
      for (int j = 0; j < 20; j++) {
        assertThat(Kernels.dot(rotated.row(i), rotated.row(j), 20))
            .isCloseTo(Kernels.dot(rows.row(i), rows.row(j), 300), within(1e-4f));
      }
    }
  }

  @Test
  void scoresOnAPathAreItsVoltages() {
    int[][] path = {{1}, {0, 2}, {1, 3}, {2}};
    Graph resistors = new Graph(path, new float[][] {{1}, {1, 0.5f}, {0.5f, 0.2f}, {0.2f}});
    assertThat(
            new LabelPropagation(resistors, DenseMatrix.of(new float[4][1]))
                .scores(new int[] {0, -1, -1, 1}, 1))
        .containsExactly(new double[] {0, 1 / 8.0, 3 / 8.0, 1}, within(1e-6));
  }

  @Test
  void labelsFollowTheGraphAndACutOffRowTakesItsNearestRowsClass() {
    DenseMatrix rows = DenseMatrix.of(new float[][] {{0}, {9}, {10}, {1}, {8.8f}});
    int[][] neighbors = {{1}, {0}, {3, 4}, {2}, {2}};
    Graph graph = new Graph(neighbors, new float[][] {{1}, {1}, {1, 0}, {1}, {0}});
    LabelPropagation propagation = new LabelPropagation(graph, rows);
    int[] shown = {0, -1, 2, -1, -1};
    assertThat(propagation.predict(shown, RUN)).containsExactly(0, 0, 2, 2, 0);
    assertThat(propagation.unreached(shown)).isEqualTo(1);
  }

  @Test
  void theGaussianKernelTakesTheMedianEdgeAsSigma() {
    DenseMatrix rows = DenseMatrix.of(new float[][] {{0}, {1}, {3}, {7}});
    Graph graph = ArdKernel.gaussian(rows, edges(rows, 1)).graph();
    assertThat(graph.weights()[2])
        .containsExactly(new float[] {(float) Math.exp(-0.5), (float) Math.exp(-2)}, within(1e-6f));
  }

  @Test
  void adaptedWeightsAreSymmetricAndReconstructRowsBetter() {
    DenseMatrix rows = Synthetic.gaussian(300, 2, 4);
    ArdKernel gaussian = ArdKernel.gaussian(rows, edges(rows, 12));
    Graph adapted = gaussian.adapted(0, RUN).graph();
    double bestOnAGrid =
        IntStream.range(0, 40)
            .mapToObj(step -> withPrecision(rows, adapted, Math.pow(1.1, step)))
            .mapToDouble(graph -> reconstructionError(rows, graph))
            .min()
            .orElseThrow();
    assertThat(reconstructionError(rows, adapted))
        .isLessThan(reconstructionError(rows, gaussian.graph()))
        .isLessThan(1.02 * bestOnAGrid);
    int other = adapted.neighbors()[0][0];
    assertThat(adapted.weights()[other][0]).isEqualTo(adapted.weights()[0][0]);
  }

  private static Graph withPrecision(DenseMatrix rows, Graph edges, double precision) {
    return edges.weighted(
        (i, j) ->
            1e-9 + Math.exp(-precision * Kernels.squaredDistance(rows.row(i), rows.row(j), 2)));
  }

  private static Graph edges(DenseMatrix rows, int neighbors) {
    return Graph.union(NeighborIndex.exact(rows, RUN).searchSelf(neighbors, RUN));
  }

  private static double reconstructionError(DenseMatrix rows, Graph graph) {
    double error = 0;
    for (int i = 0; i < rows.rows(); i++) {
      float[] mean = new float[rows.columns()];
      for (int e = 0; e < graph.neighbors()[i].length; e++) {
        float share = (float) (graph.weights()[i][e] / graph.degree(i));
        Kernels.addScaled(share, rows.row(graph.neighbors()[i][e]), mean, mean.length);
      }
      error += Kernels.squaredDistance(mean, rows.row(i), mean.length);
    }
    return error;
  }
}
