package io.sparsefold.models.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Core's neighbour search on real data, which core's own tests cannot reach. */
@RealData
class ReferenceNeighborsTest {
  @Test
  void uspsNeighboursAreThoseOfTheReference() {
    ExecutionContext context = ExecutionContext.parallel();
    DenseMatrix test = Shared.uspsUnit("test");
    NeighborIndex train = NeighborIndex.exact(Shared.uspsUnit("train"), context);
    assertMatches(train.searchSelf(3, context), "train_neighbors");
    assertMatches(train.search(test, 3, context), "test_reference_neighbors");
    assertMatches(NeighborIndex.exact(test, context).searchSelf(3, context), "test_neighbors");
  }

  private static void assertMatches(Neighbors found, String name) {
    int[][] expected =
        Arrays.stream(Shared.reference(name).array())
            .map(row -> IntStream.range(0, row.length).map(i -> (int) row[i]).toArray())
            .toArray(int[][]::new);
    assertThat(found.indices()).as(name).isDeepEqualTo(expected);
  }
}
