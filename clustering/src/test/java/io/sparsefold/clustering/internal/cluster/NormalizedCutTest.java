package io.sparsefold.clustering.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.graph.Partitions;
import org.junit.jupiter.api.Test;

class NormalizedCutTest {
  /** Two triangles, joined by an edge from node 2 to node 3. */
  private static final CoarseGraph TRIANGLES =
      CoarseGraph.of(
          Graph.union(
              new Neighbors(new int[][] {{1, 2}, {2}, {3}, {4, 5}, {5}, {}}, new float[0][])));

  @Test
  void cutAndModularityAreThoseOfTheirDefinitions() {
    NormalizedCut cut = new NormalizedCut(TRIANGLES, new int[] {0, 0, 0, 1, 1, 1});
    assertThat(cut.value()).isCloseTo(1 / 7.0 + 0.002, within(1e-6));
    assertThat(cut.modularity()).isCloseTo(6 / 7.0 - 0.5, within(1e-6));
  }

  @Test
  void refiningAndMergingFindTheBridge() {
    assertThat(new NormalizedCut(TRIANGLES, new int[] {0, 0, 1, 1, 1, 1}).refined().ids())
        .containsExactly(0, 0, 0, 1, 1, 1);
    assertThat(Partitions.renumbered(Agglomeration.cluster(TRIANGLES, 2, ExecutionContext.SERIAL)))
        .containsExactly(0, 0, 0, 1, 1, 1);
  }
}
