package io.sparsefold.workflows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.classify.LabelPredictor;
import io.sparsefold.clustering.internal.classify.LinearSvm;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Prediction;
import io.sparsefold.models.Predictor;
import io.sparsefold.models.internal.prediction.NeighborVote;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SavedPredictorTest {
  private static final Teacher TEACHER =
      Teacher.builder().method(Method.LASSO).atoms(8).iterations(2).threads(1).build();
  private static final DenseMatrix ROWS = Synthetic.clustered(300, 20, 3, 0.3, 1);
  private static final Dataset TRAINING = labelled(ROWS.slice(0, 240), 3);
  private static final DenseMatrix UNSEEN = ROWS.slice(240, 300);

  @TempDir Path folder;

  private static Dataset labelled(Matrix rows, int classes) {
    return Dataset.of(rows, List.of(), cycle(rows.rows(), classes));
  }

  private static List<String> cycle(int rows, int classes) {
    return IntStream.range(0, rows).mapToObj(i -> "" + i % classes).toList();
  }

  private static Classifier.Builder saving() {
    return Classifier.builder().predictor(true).baselines(false).folds(2).threads(1);
  }

  private static List<String> labels(Predictor predictor, Matrix rows) {
    return predictor.predict(rows).stream().map(Prediction::label).toList();
  }

  private Model reloaded(Model model) {
    model.save(folder.resolve("model.sfm"));
    return Model.load(folder.resolve("model.sfm"));
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "NEIGHBORS", "PROPAGATION"})
  void aSavedClassifierGetsNewRowsRight(ClassifierKind kind) {
    Model model = saving().teacher(TEACHER).classifier(kind).build().classify(TRAINING).model();
    Predictor predictor = reloaded(model).predictor();
    assertThat(labels(predictor, UNSEEN)).isEqualTo(cycle(60, 3));
    assertThat(predictor.predict(UNSEEN)).isEqualTo(model.predictor().predict(UNSEEN.toSparse()));
    assertThat(predictor.predict(UNSEEN.row(7))).isEqualTo(predictor.predict(UNSEEN).get(7));
    assertThatThrownBy(() -> predictor.predict(new float[3])).hasMessageContaining("takes 20");
  }

  @Test
  void clustersKeepTheirNumbersAndAFarRowHasLittleConfidence() {
    Clustering found =
        Clusterer.builder()
            .clusters(3)
            .teacher(TEACHER)
            .predictor(true)
            .build()
            .cluster(Dataset.of(ROWS.slice(0, 240)));
    Predictor predictor = reloaded(found.model()).predictor();
    assertThat(found.assignments()).startsWith(0, 1, 2, 0, 1, 2);
    assertThat(labels(predictor, ROWS)).isEqualTo(cycle(300, 3));
    assertThat(predictor.predict(UNSEEN.row(0)).confidence()).isGreaterThan(0.9);
    float[] far = UNSEEN.row(0).clone();
    far[0] += 100;
    assertThat(predictor.predict(far).confidence()).isLessThan(0.4);
  }

  @Test
  void fewOrRepeatedRowsStillGiveAPredictorOfTheirClusters() {
    for (int[] picks : new int[][] {{0, 1, 2}, {0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 0, 0}}) {
      for (int clusters : new int[] {1, 3}) {
        Matrix rows = ROWS.select(picks);
        Clustering found =
            Clusterer.builder()
                .clusters(clusters)
                .predictor(true)
                .threads(1)
                .build()
                .cluster(Dataset.of(rows));
        Predictor predictor = reloaded(found.model()).predictor();
        assertThat(labels(predictor, rows))
            .isEqualTo(IntStream.of(found.assignments()).mapToObj(String::valueOf).toList());
        assertThat(predictor.predict(UNSEEN))
            .allMatch(one -> one.confidence() > 0.33 && one.confidence() <= 1);
        assertThat(labels(predictor, UNSEEN)).isEqualTo(cycle(60, clusters));
      }
    }
  }

  @Test
  void confidenceIsTheChanceOfBeingRight() {
    // Two unit Gaussians whose means are 2 apart: the best rule is right on 84% of the rows.
    float[][] rows = Synthetic.gaussian(3000, 4, 2).array();
    IntStream.range(0, rows.length).forEach(i -> rows[i][0] += i % 2 == 0 ? 1 : -1);
    DenseMatrix all = DenseMatrix.of(rows);
    for (ClassifierKind kind : List.of(ClassifierKind.AUTO, ClassifierKind.NEIGHBORS)) {
      Model model =
          saving()
              .teacher(TEACHER)
              .classifier(kind)
              .build()
              .classify(labelled(all.slice(0, 1000), 2))
              .model();
      List<Prediction> found = model.predictor().predict(all.slice(1000, 3000));
      for (boolean sure : new boolean[] {false, true}) {
        int[] some =
            IntStream.range(0, 2000)
                .filter(i -> (found.get(i).confidence() > 0.8) == sure)
                .toArray();
        double claimed = IntStream.of(some).mapToDouble(i -> found.get(i).confidence()).sum();
        double right =
            (double)
                IntStream.of(some).filter(i -> found.get(i).label().equals("" + i % 2)).count();
        assertThat(claimed / some.length).isCloseTo(right / some.length, within(0.06));
      }
    }
  }

  @Test
  void anSvmOnCodesIsStaleOnceTheEncoderChanges() {
    Trainer.Builder trainer = Trainer.builder().layers(1).epochs(1).augmentation(0).threads(1);
    Model trained = trainer.build().train(TEACHER.teach(TRAINING), TRAINING);
    Classification result =
        saving()
            .model(trained)
            .classifier(ClassifierKind.SVM)
            .build()
            .classify(TRAINING, Dataset.of(UNSEEN));
    Model model = reloaded(result.model());
    assertThat(labels(model.predictor(), UNSEEN)).isEqualTo(result.predictions());
    Model retrained = reloaded(trainer.layers(2).build().train(model, TRAINING));
    assertThat(retrained.predictorInfo().orElseThrow().stale()).isTrue();
    assertThatThrownBy(retrained::predictor).hasMessageContaining("stale");
  }

  @Test
  void anSvmOnFewWideRowsIsSavedAsItWasScored() {
    DenseMatrix noise = Synthetic.gaussian(60, 200, 3);
    LinearSvm svm = LinearSvm.of(noise, 40, 0, ExecutionContext.SERIAL).withCost(1.0);
    int[] shown =
        IntStream.range(0, 60).map(i -> i < 40 ? i % 3 : LabelPredictor.UNKNOWN).toArray();
    float[][] scores =
        svm.fit(shown, 3, ExecutionContext.SERIAL).compile(3).apply(noise, ExecutionContext.SERIAL);
    assertThat(Arrays.stream(scores).mapToInt(NeighborVote::best).toArray())
        .isEqualTo(svm.predict(shown, ExecutionContext.SERIAL));
  }

  @Test
  void whatCouldDiscloseARowLiesOnlyInTheRowsFile() throws IOException {
    Trainer trainer = Trainer.builder().layers(1).epochs(1).augmentation(0).threads(1).build();
    Model trained = trainer.train(TEACHER.teach(TRAINING), TRAINING);
    List<String> oneRare = new ArrayList<>(cycle(240, 3));
    oneRare.set(0, "rare");
    Dataset rare = Dataset.of(ROWS.slice(0, 240), List.of(), oneRare);
    Classifier.Builder builder = saving().model(trained).listener(Listener.SILENT);
    assertThat(predictorArrays(builder.classifier(ClassifierKind.SVM), TRAINING))
        .contains("predictor_weights.npy");
    assertThat(predictorArrays(builder, rare)).containsExactly("predictor_intercepts.npy");
    assertThat(predictorArrays(builder.classifier(ClassifierKind.NEIGHBORS), TRAINING))
        .containsExactlyInAnyOrder("predictor_offsets.npy", "predictor_labels.npy");
    Files.delete(folder.resolve("model.sfm.rows"));
    assertThatThrownBy(Model.load(folder.resolve("model.sfm"))::predictor)
        .hasMessageContaining("model.sfm.rows is missing");
  }

  /** Those in the model's own file, which must predict as before once it is loaded. */
  private List<String> predictorArrays(Classifier.Builder builder, Dataset data)
      throws IOException {
    Model model = builder.build().classify(data).model();
    assertThat(reloaded(model).predictor().predict(UNSEEN))
        .isEqualTo(model.predictor().predict(UNSEEN));
    try (ZipFile file = new ZipFile(folder.resolve("model.sfm").toFile())) {
      return file.stream()
          .map(ZipEntry::getName)
          .filter(name -> name.startsWith("predictor"))
          .toList();
    }
  }
}
