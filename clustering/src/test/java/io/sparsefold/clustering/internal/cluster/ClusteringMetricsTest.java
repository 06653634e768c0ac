package io.sparsefold.clustering.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ClusteringMetricsTest {
  @Test
  void matchAWorkedExample() {
    ClusteringMetrics scores =
        ClusteringMetrics.of(new int[] {0, 0, 0, 1, 1, 1}, new int[] {7, 7, -1, -1, 3, 3});
    assertThat(scores.accuracy()).isCloseTo(4 / 6.0, within(1e-12));
    assertThat(scores.nmi()).isCloseTo(2 / 3.0 * Math.log(2) / Math.log(3), within(1e-12));
    assertThat(scores.ari()).isCloseTo(8 / 33.0, within(1e-12));
  }

  @Test
  void areOneForTheSameGroupsUnderOtherNames() {
    ClusteringMetrics perfect = new ClusteringMetrics(1, 1, 1);
    assertThat(ClusteringMetrics.of(new int[] {0, 0, 1, 1}, new int[] {5, 5, 2, 2}))
        .isEqualTo(perfect);
    assertThat(ClusteringMetrics.of(new int[] {4, 4}, new int[] {0, 0})).isEqualTo(perfect);
    assertThat(ClusteringMetrics.of(new int[] {4}, new int[] {0})).isEqualTo(perfect);
  }

  @Test
  void oneClusterTellsNothing() {
    assertThat(ClusteringMetrics.of(new int[] {0, 0, 1, 1}, new int[4]))
        .isEqualTo(new ClusteringMetrics(0.5, 0, 0));
  }

  @Property(tries = 200, seed = "1")
  void theMatchIsTheBestOfAllMatches(
      @ForAll @IntRange(min = 1, max = 6) int rows,
      @ForAll @IntRange(min = 1, max = 6) int columns,
      @ForAll long seed) {
    Random random = new Random(seed);
    int[][] gains =
        IntStream.range(0, rows)
            .mapToObj(i -> random.ints(columns, 0, 9).toArray())
            .toArray(int[][]::new);
    assertThat(Hungarian.largestSum(gains)).isEqualTo(best(gains, 0, 0));
  }

  private static long best(int[][] gains, int row, int taken) {
    if (row == gains.length) {
      return 0;
    }
    long best = best(gains, row + 1, taken);
    for (int j = 0; j < gains[row].length; j++) {
      if ((taken >> j & 1) == 0) {
        best = Math.max(best, gains[row][j] + best(gains, row + 1, taken | 1 << j));
      }
    }
    return best;
  }
}
