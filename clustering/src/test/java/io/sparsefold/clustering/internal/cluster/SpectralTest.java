package io.sparsefold.clustering.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.testkit.Synthetic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SpectralTest {
  private static Graph rings(int count, int size) {
    int[][] next =
        IntStream.range(0, count * size)
            .mapToObj(i -> new int[] {i / size * size + (i + 1) % size})
            .toArray(int[][]::new);
    return Graph.union(new Neighbors(next, new float[0][]));
  }

  @Test
  void findsEveryCopyOfTheRingsEigenvalues() {
    Graph graph = Spectral.normalised(rings(3, 200), IntStream.range(0, 600).toArray());
    double[] values = Eigenvectors.of(graph, 15, 0, ExecutionContext.SERIAL).values();
    for (int c = 0; c < values.length; c++) {
      int waves = (c + 3) / 6;
      assertThat(values[c]).isCloseTo(Math.cos(2 * Math.PI * waves / 200), within(2e-6));
    }
  }

  @Test
  void separatesComponents() {
    assertThat(Spectral.cluster(rings(4, 30), 4, 0, ExecutionContext.SERIAL))
        .isEqualTo(IntStream.range(0, 120).map(i -> i / 30).toArray());
  }

  @Test
  void givesLabelsAndTheCountWhenThereAreTooManyComponents() {
    List<String> warnings = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void warning(String message) {
            warnings.add(message);
          }
        };
    int[] ids = Spectral.cluster(rings(40, 5), 3, 0, new ExecutionContext(1, listener));
    assertThat(warnings).singleElement().asString().contains("40 components");
    assertThat(Partitions.sizes(ids)).hasSize(3);
    IntStream.range(0, 200).forEach(i -> assertThat(ids[i]).isEqualTo(ids[i / 5 * 5]));
  }

  @Test
  void clustersGraphsThatAreTinyOrHaveNoWeight() {
    for (Graph graph : List.of(rings(1, 3), rings(1, 40).weighted((i, j) -> 0))) {
      assertThat(Partitions.sizes(Spectral.cluster(graph, 3, 0, ExecutionContext.SERIAL)))
          .hasSize(3);
    }
  }

  @Test
  void supportSimilarityCountsSharedAtoms() {
    SparseMatrix codes =
        DenseMatrix.of(new float[][] {{1, -2, 0}, {3, 1e-6f, 4}, {0, 0, 5}}).toSparse();
    assertThat(Similarity.support(codes, rings(1, 3)).weights())
        .isDeepEqualTo(new float[][] {{2, 0}, {2, 1}, {0, 1}});
  }

  @Test
  void innerProductSimilarityKeepsEachRowsLargestPositiveProducts() {
    SparseMatrix codes = Synthetic.gaussian(60, 5, 1).toSparse();
    Graph graph = Similarity.innerProduct(codes, 4, ExecutionContext.SERIAL);
    for (int i = 0; i < 60; i++) {
      int row = i;
      int[] largest =
          IntStream.range(0, 60)
              .filter(j -> j != row)
              .boxed()
              .sorted(Comparator.comparingDouble(j -> -codes.row(row).dot(codes.row(j))))
              .mapToInt(Integer::intValue)
              .limit(4)
              .toArray();
      assertThat(graph.neighbors()[i]).contains(largest).doesNotContain(i);
      for (int e = 0; e < graph.neighbors()[i].length; e++) {
        float product = (float) codes.row(i).dot(codes.row(graph.neighbors()[i][e]));
        assertThat(graph.weights()[i][e]).isPositive().isEqualTo(product);
      }
    }
  }
}
