package io.sparsefold.clustering.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import io.sparsefold.testkit.Synthetic;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class AutoClusteringTest {
  private static double accuracy(Matrix rows, int clusters, IntUnaryOperator truth) {
    int[] classes = IntStream.range(0, rows.rows()).map(truth).toArray();
    return ClusteringMetrics.of(
            classes,
            new AutoClustering(rows, rows, clusters, 0, ExecutionContext.SERIAL)
                .cluster(null)
                .ids())
        .accuracy();
  }

  @Test
  void followsRingsThatKMeansWouldHalve() {
    float[][] rows = Synthetic.gaussian(600, 2, 1).array();
    for (int i = 0; i < rows.length; i++) {
      rows[i][0] = (float) (0.05 * rows[i][0] + (1 + i % 2) * Math.cos(i));
      rows[i][1] = (float) (0.05 * rows[i][1] + (1 + i % 2) * Math.sin(i));
    }
    assertThat(accuracy(DenseMatrix.of(rows), 2, i -> i % 2)).isEqualTo(1);
  }

  @Test
  void keepsALargeClusterWholeBesideSmallOnes() {
    int[] kept = IntStream.range(0, 2400).filter(i -> i % 4 == 0 || i < 120).toArray();
    Matrix rows = Synthetic.clustered(2400, 32, 4, 0.5, 2).select(kept);
    assertThat(accuracy(rows, 4, i -> kept[i] % 4)).isEqualTo(1);
  }

  @Test
  void seesPastAFewDirectionsThatDwarfTheClasses() {
    float[][] rows = Synthetic.clustered(600, 24, 12, 0.1, 3).array();
    Random random = new Random(4);
    for (float[] row : rows) {
      for (int j = 0; j < 6; j++) {
        row[j] += (float) (3 * random.nextGaussian());
      }
    }
    assertThat(accuracy(DenseMatrix.of(rows), 12, i -> i % 12)).isGreaterThan(0.95);
  }

  @Test
  void joinsTheNearestComponentsWhenThereAreTooMany() {
    float[][] rows = Synthetic.gaussian(400, 2, 5).array();
    for (int i = 0; i < rows.length; i++) {
      rows[i][0] += 1000 * (i % 2);
      rows[i][1] += i % 4 < 2 ? 0 : 50;
    }
    assertThat(accuracy(DenseMatrix.of(rows), 2, i -> i % 2)).isEqualTo(1);
  }

  @Test
  void findsSubspacesUnderAStrongSharedOne() {
    // As with faces: every class has its own few directions, and the lighting dwarfs them.
    float[][] bases = Synthetic.gaussian(4 * 21, 200, 1).array();
    float[][] gains = Synthetic.gaussian(300, 4, 2).array();
    float[][] rows = Synthetic.gaussian(300, 200, 3).array();
    for (int i = 0; i < rows.length; i++) {
      for (int b = 0; b < 4; b++) {
        float gain = 2 * gains[i][b] * gains[i][b];
        Kernels.addScaled(gain, bases[4 * (i % 20) + b], rows[i], 200);
        Kernels.addScaled(4 * gain, bases[80 + b], rows[i], 200);
      }
    }
    assertThat(accuracy(DenseMatrix.of(rows), 20, i -> i % 20)).isGreaterThan(0.8);
  }

  @Test
  void isNoWorseThanKMeansOnShortRowsOfCountsOrBits() {
    Random random = new Random(5);
    float[][] logits = Synthetic.gaussian(4, 50, 6).array();
    for (int trials : new int[] {1, 10}) {
      float[][] rows = new float[600][50];
      for (int i = 0; i < rows.length; i++) {
        for (int j = 0; j < 50 * trials; j++) {
          double chance = 1.0 / trials / (1 + Math.exp(1 - 0.7 * logits[i % 4][j % 50]));
          rows[i][j % 50] += random.nextDouble() < chance ? 1 : 0;
        }
      }
      int[] classes = IntStream.range(0, 600).map(i -> i % 4).toArray();
      int[] means = KMeans.cluster(DenseMatrix.of(rows), 4, 0, ExecutionContext.SERIAL);
      assertThat(accuracy(DenseMatrix.of(rows).toSparse(), 4, i -> i % 4))
          .isGreaterThan(ClusteringMetrics.of(classes, means).accuracy() - 0.02);
    }
  }

  @Test
  void keepsEqualRowsTogether() {
    int[] copies = new Random(1).ints(300, 0, 12).toArray();
    Matrix rows = Synthetic.clustered(12, 5, 3, 0.05, 2).select(copies);
    assertThat(accuracy(rows, 3, i -> copies[i] % 3)).isEqualTo(1);
    assertThat(accuracy(rows, 12, i -> copies[i])).isEqualTo(1);
  }

  @Test
  void doesNotDependOnThreads() {
    Matrix rows = Synthetic.clustered(700, 20, 5, 2, 6);
    assertThat(
            new AutoClustering(rows, rows, 5, 1, new ExecutionContext(3, Listener.SILENT))
                .cluster(null)
                .ids())
        .isEqualTo(
            new AutoClustering(rows, rows, 5, 1, ExecutionContext.SERIAL).cluster(null).ids());
  }

  @Property(tries = 60, seed = "1")
  void givesEveryClusterARowHoweverFewOrAlikeTheRowsAre(
      @ForAll @IntRange(min = 1, max = 70) int count,
      @ForAll @IntRange(min = 1, max = 40) int width,
      @ForAll @IntRange(min = 1, max = 70) int distinct,
      @ForAll long seed) {
    Random random = new Random(seed);
    DenseMatrix pool = Synthetic.gaussian(distinct, width, seed);
    pool.array()[0] = new float[width];
    DenseMatrix rows = pool.select(random.ints(count, 0, distinct).toArray());
    int clusters = 1 + random.nextInt(count);
    int[] ids =
        new AutoClustering(rows, rows, clusters, seed, ExecutionContext.SERIAL)
            .cluster(rows.toSparse())
            .ids();
    assertThat(Partitions.sizes(ids)).hasSize(clusters).doesNotContain(0);
  }

  @Test
  @RealData
  void clustersTheUspsTestRowsFarBetterThanThePaper() {
    int[] digits = Shared.uspsLabels("test");
    assertThat(accuracy(Shared.usps("test"), 10, i -> digits[i])).isGreaterThan(0.9);
  }

  @Test
  void tellsPicturesFromNoiseAndFromCurves() {
    float[][] pictures = Synthetic.gaussian(100, 12 * 20, 7).array();
    float[][] curves = Synthetic.gaussian(100, 12 * 20, 8).array();
    assertThat(ImageShape.of(DenseMatrix.of(pictures))).isEmpty();
    for (int i = 0; i < 100; i++) {
      for (int j = 21; j < 240; j++) {
        pictures[i][j] += 0.48f * (pictures[i][j - 1] + pictures[i][j - 20]);
        curves[i][j] += curves[i][j - 1];
      }
    }
    assertThat(ImageShape.of(DenseMatrix.of(pictures))).contains(new ImageShape(20, 12));
    assertThat(ImageShape.of(DenseMatrix.of(curves))).isEmpty();
  }
}
