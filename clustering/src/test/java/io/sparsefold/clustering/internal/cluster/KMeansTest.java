package io.sparsefold.clustering.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.testkit.Synthetic;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KMeansTest {
  @Test
  void findsPlantedClustersInMoreRowsThanItsSample() {
    int[] ids =
        KMeans.cluster(Synthetic.clustered(13_000, 12, 7, 0.1, 1), 7, 0, ExecutionContext.SERIAL);
    assertThat(ids).isEqualTo(IntStream.range(0, 13_000).map(i -> i % 7).toArray());
  }

  @Test
  void givesTheSameClustersForSparseRowsAndMoreThreads() {
    DenseMatrix rows = Synthetic.gaussian(500, 9, 2);
    assertThat(KMeans.cluster(rows.toSparse(), 6, 3, new ExecutionContext(3, Listener.SILENT)))
        .isEqualTo(KMeans.cluster(rows, 6, 3, ExecutionContext.SERIAL));
  }

  @Test
  void leavesNoClusterEmptyAmongEqualRows() {
    int[] ids = KMeans.cluster(DenseMatrix.of(new float[5][2]), 3, 0, ExecutionContext.SERIAL);
    assertThat(Partitions.sizes(ids)).hasSize(3).doesNotContain(0);
  }
}
