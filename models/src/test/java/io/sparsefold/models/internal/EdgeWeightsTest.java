package io.sparsefold.models.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Problem.Edges;
import java.util.List;
import org.junit.jupiter.api.Test;

class EdgeWeightsTest {
  private static final DenseMatrix ROWS = DenseMatrix.of(new float[][] {{1, 0}, {2, 0}, {2, 2}});
  private static final Neighbors NEAREST =
      NeighborIndex.exact(ROWS, ExecutionContext.SERIAL).searchSelf(1, ExecutionContext.SERIAL);
  private static final Edges INTERSECTION = new Edges(1, Weighting.INTERSECTION, 1, false);

  @Test
  void heatFallsWithSquaredDistanceInBothDirections() {
    assertThat(EdgeWeights.bandwidth(NEAREST)).isEqualTo((1 + 1 + 4) / 3.0);
    Graph graph = EdgeWeights.batch(new Edges(1, Weighting.HEAT, 2, false), ROWS, NEAREST);
    assertThat(graph.neighbors()[1]).containsExactly(0, 2);
    assertThat(graph.weights()[1]).containsExactly(new float[] {0.60653f, 0.13534f}, within(1e-5f));
    assertThat(graph.weights()[2][0]).isEqualTo(graph.weights()[1][1]);
  }

  @Test
  void intersectionSumsTheSmallerValues() {
    for (Matrix rows : List.of(ROWS, ROWS.toSparse())) {
      assertThat(EdgeWeights.batch(INTERSECTION, rows, NEAREST).weights()[1]).containsExactly(1, 2);
    }
    DenseMatrix signed = DenseMatrix.of(new float[][] {{1, 0}, {2, -1}, {2, 2}});
    assertThatThrownBy(() -> EdgeWeights.oneWay(INTERSECTION, signed, ROWS, NEAREST))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("negative");
  }

  @Test
  void aGivenMatrixIsMadeSymmetricWithoutLoops() {
    Graph graph =
        EdgeWeights.given(DenseMatrix.of(new float[][] {{9, 2, 0}, {0, 0, 0}, {0, 0, 0}}), 3);
    assertThat(graph.neighbors()).isDeepEqualTo(new int[][] {{1}, {0}, {}});
    assertThat(graph.weights()).isDeepEqualTo(new float[][] {{2}, {2}, {}});
  }

  @Test
  void aGivenMatrixIsChecked() {
    assertThatThrownBy(() -> EdgeWeights.given(ROWS, 3)).hasMessageContaining("3 x 2");
    assertThatThrownBy(() -> EdgeWeights.given(DenseMatrix.of(new float[][] {{1, -1}, {0, 1}}), 2))
        .hasMessageContaining("row 1, column 2");
  }
}
