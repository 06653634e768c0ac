package io.sparsefold.core.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class NeighborIndexTest {
  private static final ExecutionContext THREE = new ExecutionContext(3, Listener.SILENT);

  /** Ways to bend rows that lie near a subspace. */
  enum Shape {
    SMOOTH,
    NOISE,
    OFFSET,
    FAR_CLUSTERS,
    HUGE,
    TINY,
    OUTLIERS,
    WHOLE_NUMBERS,
    COPIES,
    CONSTANT,
    WORDS,
    SPARSE,
    SPARSE_OFFSET;

    double bend(double value, int row, int column, Random random) {
      return switch (this) {
        case SMOOTH -> value;
        case NOISE -> random.nextGaussian();
        case OFFSET -> 1e6 + value;
        case FAR_CLUSTERS -> 1e5 * (row % 3) + value;
        case HUGE -> 1e36 * value;
        case TINY -> 1e-36 * value;
        case OUTLIERS -> row % 401 == 7 ? 1e30 * value : value;
        case WHOLE_NUMBERS -> column < 5 ? Math.rint(value / 2) : 0;
        case COPIES -> Math.sin((row % 17) * (column + 1.0));
        case CONSTANT -> 3;
        case WORDS -> random.nextInt(6 + column) == 0 && column % 2 == 0 ? value : 0;
        case SPARSE -> random.nextInt(40) == 0 ? Math.rint(value) : 0;
        case SPARSE_OFFSET -> column == 0 ? 1e9 : random.nextInt(40) == 0 ? value : 0;
      };
    }
  }

  @ParameterizedTest
  @EnumSource
  void exactSearchEqualsSortingAllDistances(Shape shape) {
    DenseMatrix all = rows(shape, 1640, 70, 5, 1);
    DenseMatrix reference = all.slice(0, 1600);
    DenseMatrix queries = all.slice(1600, 1640);
    int[][] outside = sorted(reference, queries, 50, false);
    int[][] inside = sorted(reference, reference.slice(0, 40), 3, true);
    for (Matrix stored : new Matrix[] {reference, reference.toSparse()}) {
      NeighborIndex index = NeighborIndex.exact(stored, THREE);
      assertThat(index.search(queries, 50, THREE).indices()).isDeepEqualTo(outside);
      assertThat(index.search(queries.slice(0, 1).toSparse(), 50, THREE).indices()[0])
          .isEqualTo(outside[0]);
      assertThat(Arrays.copyOf(index.searchSelf(3, THREE).indices(), 40)).isDeepEqualTo(inside);
    }
  }

  @Property(tries = 60, seed = "1")
  void smallSetsGiveAllTheNeighboursThereAre(
      @ForAll Shape shape,
      @ForAll @IntRange(max = 40) int count,
      @ForAll @IntRange(min = 1, max = 40) int width,
      @ForAll @IntRange(max = 12) int k) {
    DenseMatrix rows = rows(shape, count, width, 3, count);
    DenseMatrix queries = rows(shape, 5, width, 3, -1);
    for (Matrix stored : new Matrix[] {rows, rows.toSparse()}) {
      NeighborIndex index = NeighborIndex.exact(stored, THREE);
      assertThat(index.searchSelf(k, THREE).indices()).isDeepEqualTo(sorted(rows, rows, k, true));
      assertThat(index.search(queries, k, THREE).indices())
          .isDeepEqualTo(sorted(rows, queries, k, false));
      for (int[] found : new IvfIndex(stored, false, THREE).search(queries, k, THREE).indices()) {
        assertThat(found).hasSize(Math.min(k, count)).doesNotHaveDuplicates();
      }
    }
  }

  @Test
  void recallCountsTheTrueNeighboursFound() {
    Neighbors truth = new Neighbors(new int[][] {{4, 2, 7}, {1, 0, 3}}, new float[2][3]);
    Neighbors found = new Neighbors(new int[][] {{2, 7, 9}, {1, 5, 6}}, new float[2][3]);
    assertThat(found.recall(truth)).isEqualTo(0.5);
  }

  @Test
  void distancesAreSquaredAndTiesGoToTheLowerRow() {
    DenseMatrix rows = DenseMatrix.of(new float[][] {{3, 4}, {0, 1}, {-4, 3}, {0, 0}});
    Neighbors found =
        NeighborIndex.exact(rows, ExecutionContext.SERIAL).searchSelf(3, ExecutionContext.SERIAL);
    assertThat(found.indices()[3]).containsExactly(1, 0, 2);
    assertThat(found.squaredDistances()[3]).containsExactly(1, 25, 25);
  }

  @Test
  void refusesQueriesOfAnotherWidth() {
    NeighborIndex index =
        NeighborIndex.exact(rows(Shape.NOISE, 5, 4, 1, 1), ExecutionContext.SERIAL);
    assertThatThrownBy(
            () -> index.search(rows(Shape.NOISE, 1, 3, 1, 1), 1, ExecutionContext.SERIAL))
        .isInstanceOf(InputException.class)
        .hasMessage("the width of a query must be 4, but was 3");
  }

  @ParameterizedTest
  @EnumSource(names = {"SMOOTH", "NOISE", "FAR_CLUSTERS", "OUTLIERS", "WORDS"})
  void approximateSearchKeepsItsRecallOnAnyThreads(Shape shape) {
    DenseMatrix all = rows(shape, 3300, 40, 6, 2);
    Matrix reference = shape == Shape.WORDS ? all.slice(0, 3000).toSparse() : all.slice(0, 3000);
    DenseMatrix queries = all.slice(3000, 3300);
    NeighborIndex exact = NeighborIndex.exact(reference, THREE);
    NeighborIndex index = new IvfIndex(reference, false, THREE);
    Neighbors found = index.search(queries, 5, THREE);
    assertThat(recall(found, exact.search(queries, 5, THREE))).isGreaterThan(0.95);
    assertThat(recall(index.searchSelf(5, THREE), exact.searchSelf(5, THREE))).isGreaterThan(0.95);
    NeighborIndex serial = new IvfIndex(reference, false, ExecutionContext.SERIAL);
    for (int i = 0; i < queries.rows(); i += 5) {
      assertThat(serial.search(queries.slice(i, i + 1), 5, ExecutionContext.SERIAL).indices()[0])
          .isEqualTo(found.indices()[i]);
    }
  }

  @Test
  void copiesAmongTheRowsDoNotNarrowTheSearchForNewOnes() {
    DenseMatrix all = rows(Shape.SMOOTH, 1500, 40, 6, 3);
    Matrix reference = all.select(IntStream.range(0, 6000).map(i -> i % 1200).toArray());
    DenseMatrix queries = all.slice(1200, 1500);
    Neighbors truth = NeighborIndex.exact(reference, THREE).search(queries, 3, THREE);
    Neighbors found = new IvfIndex(reference, false, THREE).search(queries, 3, THREE);
    assertThat(recall(found, truth)).isGreaterThan(0.95);
  }

  private static double recall(Neighbors found, Neighbors truth) {
    return IntStream.range(0, truth.rows())
        .flatMap(
            i ->
                Arrays.stream(truth.indices()[i])
                    .map(row -> Arrays.stream(found.indices()[i]).anyMatch(j -> j == row) ? 1 : 0))
        .average()
        .orElseThrow();
  }

  private static DenseMatrix rows(Shape shape, int count, int width, int rank, long seed) {
    Random random = new Random(seed);
    double[] directions = random.doubles((long) rank * width, -1, 1).toArray();
    float[][] rows = new float[count][width];
    for (int i = 0; i < count; i++) {
      double[] weights = random.doubles(rank, -2, 2).toArray();
      for (int j = 0; j < width; j++) {
        double value = 0.1 * random.nextGaussian();
        for (int r = 0; r < rank; r++) {
          value += weights[r] * directions[r * width + j];
        }
        rows[i][j] = (float) shape.bend(value, i, j, random);
      }
    }
    return DenseMatrix.of(rows, width);
  }

  private static int[][] sorted(DenseMatrix reference, DenseMatrix queries, int k, boolean self) {
    int[][] nearest = new int[queries.rows()][];
    for (int i = 0; i < nearest.length; i++) {
      double[] distances = new double[reference.rows()];
      for (int row = 0; row < distances.length; row++) {
        for (int j = 0; j < reference.columns(); j++) {
          double difference = (double) queries.row(i)[j] - reference.row(row)[j];
          distances[row] += difference * difference;
        }
      }
      int own = self ? i : -1;
      nearest[i] =
          IntStream.range(0, distances.length)
              .filter(row -> row != own)
              .boxed()
              .sorted(Comparator.comparingDouble(row -> distances[row]))
              .limit(k)
              .mapToInt(Integer::intValue)
              .toArray();
    }
    return nearest;
  }
}
