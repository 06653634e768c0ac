package io.sparsefold.workflows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FewLabelsTest {
  private static final int[] SIZES = {240, 30, 8};
  private static final Teacher TEACHER =
      Teacher.builder().method(Method.LASSO).iterations(2).threads(1).build();

  private final List<String> warnings = new ArrayList<>();
  private final Listener listener =
      new Listener() {
        @Override
        public void warning(String message) {
          warnings.add(message);
        }
      };

  private static int group(int row) {
    return row < SIZES[0] ? 0 : row < SIZES[0] + SIZES[1] ? 1 : 2;
  }

  private static DenseMatrix groups(String shape, long seed) {
    int width = shape.equals("wide") ? 100 : shape.equals("rings") ? 2 : 12;
    float[][] centres = Synthetic.gaussian(3, width, seed + 100).array();
    float[][] rows = Synthetic.gaussian(IntStream.of(SIZES).sum(), width, seed).array();
    for (int i = 0; i < rows.length; i++) {
      int group = group(i);
      for (int j = 0; j < width; j++) {
        rows[i][j] +=
            (float)
                switch (shape) {
                  case "ray" -> 5 * (1 + group); // The groups differ in length alone.
                  case "offset" -> 1000 + 4 * centres[group][j];
                  case "rings" -> (240 - 120 * group) * Math.cos(2.4 * i + j * Math.PI / 2);
                  default -> (shape.equals("wide") ? 1.5 : 4) * centres[group][j];
                };
      }
    }
    return DenseMatrix.of(rows);
  }

  private static Dataset labelled(DenseMatrix rows, int... shown) {
    int[] left = shown.clone();
    List<String> labels = new ArrayList<>();
    for (int i = 0; i < rows.rows(); i++) {
      labels.add(left[group(i)]-- > 0 ? "" + group(i) : "");
    }
    return Dataset.of(rows, List.of(), labels);
  }

  @ParameterizedTest
  @ValueSource(strings = {"round", "wide", "ray", "offset", "rings"})
  void clearGroupsNeedTwoOrThreeLabelsEach(String shape) {
    int[][] counts = {{2, 2, 2}, {3, 3, 3}, {24, 3, 3}};
    for (int seed = 0; seed < counts.length; seed++) {
      Dataset data = labelled(groups(shape, seed), counts[seed]);
      Classification result =
          Classifier.builder()
              .teacher(TEACHER)
              .threads(1)
              .listener(listener)
              .build()
              .classify(data);
      assertThat(result.predictions())
          .isEqualTo(IntStream.range(0, 278).mapToObj(i -> "" + group(i)).toList());
    }
    assertThat(warnings).noneMatch(warning -> warning.contains("baseline"));
  }

  @Test
  void aClassifierThatItsBaselineBeatsSaysSo() {
    Teacher sparse = TEACHER.toBuilder().lambda(100).build(); // Every code is empty.
    Classifier.builder()
        .classifier(ClassifierKind.SVM)
        .teacher(sparse)
        .listener(listener)
        .build()
        .classify(labelled(groups("round", 1), 3, 3, 3));
    assertThat(warnings).anyMatch(warning -> warning.contains("a baseline, input, has 1.000"));
  }

  @Test
  void moreClustersThanDistinctRowsAreRefused() {
    DenseMatrix rows = Synthetic.gaussian(2, 4, 1).select(new Random(1).ints(40, 0, 2).toArray());
    assertThatThrownBy(() -> Clusterer.builder().clusters(3).build().cluster(Dataset.of(rows)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("at most 2, the number of distinct rows");
  }

  @Test
  void rowsThatPreprocessingMakesEqualAreNotSplitInSilence() {
    float[][] rows = new float[40][];
    Arrays.setAll(rows, i -> new float[] {(i + 1) * 3, (i + 1) * (i % 2 == 0 ? 4 : -4)});
    for (ClusteringAlgorithm algorithm : ClusteringAlgorithm.values()) {
      warnings.clear();
      Teacher unit = TEACHER.toBuilder().normalize(true).atoms(2).build();
      Clusterer.builder()
          .clusters(3)
          .algorithm(algorithm)
          .teacher(unit)
          .listener(listener)
          .build()
          .cluster(Dataset.of(DenseMatrix.of(rows)));
      assertThat(warnings).as("%s", algorithm).anyMatch(text -> text.contains("is arbitrary"));
    }
  }

  @Test
  void aTableInMixedUnitsIsStandardisedWithOrWithoutLabels() {
    float[][] rows = Synthetic.clustered(90, 4, 3, 0.05, 1).array();
    Random random = new Random(1);
    for (int i = 0; i < rows.length; i++) {
      rows[i][0] = (float) (50_000 + 100 * (i % 3) + 400 * random.nextGaussian());
    }
    List<String> names = List.of("income", "age", "height", "rate");
    int[] truth = IntStream.range(0, 90).map(i -> i % 3).toArray();
    for (List<String> labels :
        List.of(List.<String>of(), IntStream.of(truth).mapToObj(String::valueOf).toList())) {
      Dataset table = Dataset.of(DenseMatrix.of(rows), names, labels);
      assertThat(
              Clusterer.builder()
                  .clusters(3)
                  .listener(listener)
                  .build()
                  .cluster(table)
                  .assignments())
          .isEqualTo(truth);
    }
  }
}
