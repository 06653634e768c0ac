package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Device;
import io.sparsefold.training.Optimizer;
import io.sparsefold.training.Schedule;
import io.sparsefold.training.Trainer;
import io.sparsefold.training.Tuner;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

class TrainerTest {
  private static final Model LASSO = Small.teach(Teacher.builder().method(Method.LASSO));

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 9})
  void anUntrainedNetworkIsThatManySolverStepsFromZero(int layers) {
    for (Model teacher : List.of(LASSO, Small.SRSC)) {
      EncoderKind kind =
          teacher.method() == Method.LASSO ? EncoderKind.LISTA : EncoderKind.DEEP_SRSC;
      Model untrained =
          Small.train(Small.trainer().encoder(kind).layers(layers).epochs(0), teacher);
      SparseMatrix steps =
          ExactCoder.of(teacher)
              .cutOff(layers, false, GraphMode.REFERENCE)
              .code(Small.NEW_ROWS, ExecutionContext.SERIAL);
      SparseMatrix codes = untrained.encoder().encode(Small.NEW_ROWS);
      assertThat(steps.nonzeros()).isPositive();
      for (int i = 0; i < codes.rows(); i++) {
        assertThat(codes.row(i).toArray()).containsExactly(steps.row(i).toArray(), within(1e-5f));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(GraphMode.class)
  void aStoppedRunResumesToTheWeightsOfAnUnbrokenOneOnOtherThreads(GraphMode graph) {
    Path checkpoint = folder.resolve("run.checkpoint");
    Trainer.Builder trainer = Small.trainer().graph(graph).batchSize(600);
    EncoderParameters unbroken = Small.train(trainer.threads(1), Small.SRSC).requireNetwork();

    assertThatThrownBy(
            () ->
                trainer
                    .checkpoint(checkpoint)
                    .threads(2)
                    .build()
                    .train(Small.SRSC, Small.ROWS, stopPast(0.6)))
        .isInstanceOf(CancellationException.class);
    assertThat(checkpoint).exists();

    assertThat(Small.train(trainer.threads(3), Small.SRSC).requireNetwork()).isEqualTo(unbroken);
  }

  @Test
  void aCheckpointOfAnotherRunOrADamagedOneIsRefused() throws Exception {
    Path checkpoint = folder.resolve("run.checkpoint");
    Trainer.Builder trainer = Small.trainer().epochs(1).checkpoint(checkpoint);
    Small.train(trainer, Small.SRSC);
    byte[] kept = Files.readAllBytes(checkpoint);
    assertThatThrownBy(() -> Small.train(trainer, LASSO))
        .hasMessageContaining("other settings, rows or teacher (the teacher)");
    assertThatThrownBy(() -> trainer.build().train(Small.SRSC, Small.NEW_ROWS, Listener.SILENT))
        .hasMessageContaining("(the rows)");
    assertThat(checkpoint).hasBinaryContent(kept);
    Files.write(checkpoint, Arrays.copyOf(Files.readAllBytes(checkpoint), 999));
    assertThatThrownBy(() -> Small.train(trainer, Small.SRSC))
        .hasMessageContainingAll("run.checkpoint", "truncated");
  }

  @Test
  void aRunThatTaughtGoesOnWithTheSameTeacherAndDoesNotTeachAgain() {
    Teacher.Builder teacher =
        Teacher.builder().atoms(12).gamma(0.01).ignore("2").sample(300).seed(3);
    Dataset data = Dataset.of(Small.ROWS);
    Model unbroken = Small.trainer().build().train(teacher.build(), data, Listener.SILENT);
    Trainer trainer = Small.trainer().checkpoint(folder.resolve("run")).build();
    assertThatThrownBy(() -> trainer.train(teacher.build(), data, stopPast(0.6)))
        .isInstanceOf(CancellationException.class);
    Set<String> stages = ConcurrentHashMap.newKeySet();
    Listener heard =
        new Listener() {
          @Override
          public void progress(String stage, long done, long total) {
            stages.add(stage);
          }
        };

    assertThat(trainer.train(teacher.build(), data, heard).requireNetwork())
        .isEqualTo(unbroken.requireNetwork());
    assertThat(stages)
        .isSubsetOf(
            "reading", "preparing", "finding neighbours", "starting", "training", "finishing");
    assertThatThrownBy(() -> trainer.train(teacher.atoms(13).build(), data, heard))
        .hasMessageContaining("(the teacher's atoms)");
    trainer.deleteCheckpoint();
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aTeacherThatDiffersOnlyInItsGraphIsRefused() {
    Model heat = withEdges(new Problem.Edges(3, Weighting.HEAT, 1, false));
    Trainer.Builder trainer = Small.trainer().epochs(1).checkpoint(folder.resolve("run"));
    Tuner tuner =
        Tuner.builder()
            .trials(1)
            .trainer(Small.trainer().epochs(1).checkpoint(folder.resolve("search")).build())
            .build();
    Small.train(trainer, heat);
    tuner.tune(heat, Small.ROWS, Listener.SILENT);

    for (Model other :
        List.of(
            withEdges(new Problem.Edges(3, Weighting.HEAT, 2, false)),
            withEdges(new Problem.Edges(3, Weighting.HEAT, 1, true)))) {
      assertThatThrownBy(() -> Small.train(trainer, other))
          .hasMessageContaining("other settings, rows or teacher");
      assertThatThrownBy(() -> tuner.tune(other, Small.ROWS, Listener.SILENT))
          .hasMessageContaining("other settings, rows or teacher");
    }
    assertThat(Small.train(trainer.device(Device.CPU), heat).hasEncoder()).isTrue();
  }

  private static Model withEdges(Problem.Edges edges) {
    Model model = Small.SRSC;
    return new Model(
            model.problem().withEdges(edges),
            model.columns(),
            model.preprocessing(),
            model.dictionaryMatrix(),
            model.provenance())
        .withReference(model.reference());
  }

  @Test
  void ompGoesThroughTeachSaveTrainAndEncodeAndRecordsBothRuns() throws Exception {
    Path file = folder.resolve("omp.sfm");
    Small.teach(Teacher.builder().method(Method.OMP).nonzeros(3).seed(4)).save(file);
    Model teacher = Model.load(file);
    Small.trainer()
        .seed(7)
        .build()
        .train(teacher, Small.ROWS.slice(0, 300), Listener.SILENT)
        .save(file);
    Model model = Model.load(new ByteArrayInputStream(Files.readAllBytes(file)));

    SparseMatrix truth = ExactEncoder.of(model).encode(Small.NEW_ROWS);
    assertThat(truth.nonzeros()).isEqualTo(3L * truth.rows());
    SparseMatrix zeros = DenseMatrix.of(new float[truth.rows()][model.atoms()]).toSparse();
    assertThat(Small.error(model.encoder().encode(Small.NEW_ROWS), truth))
        .isLessThan(0.25 * Small.error(zeros, truth));
    assertThat(model.provenance().settings())
        .containsEntry("method", "omp")
        .containsEntry("nonzeros", 3L)
        .containsEntry("seed", 4L);
    EncoderInfo encoder = model.encoderInfo().orElseThrow();
    assertThat(encoder.history()).hasSize(4);
    Provenance training = encoder.provenance().orElseThrow();
    assertThat(List.of(model.provenance().rows(), training.rows())).containsExactly(400, 300);
    assertThat(training.seed()).isEqualTo(7);
    assertThat(training.settings())
        .containsEntry("learning_rate", 3e-3)
        .doesNotContainKey("batch_size");
  }

  /** Ordinary rows, wide ones, and rows that are much alike each train on other inputs. */
  @ParameterizedTest
  @CsvSource({"20, 0", "160, 0", "20, 1", "160, 1"})
  void trainingCanStartFromAnEarlierEncoder(int width, float offset) {
    DenseMatrix rows = Synthetic.clustered(200, width, 8, 0.5, 3);
    for (float[] row : rows.array()) {
      for (int j = 0; j < width; j++) {
        row[j] += offset;
      }
    }
    Model teacher = Small.teach(Teacher.builder().method(Method.LASSO), rows);
    Model old = Small.trainer().layers(2).build().train(teacher, rows, Listener.SILENT);

    Model same =
        Trainer.builder()
            .initialEncoder(old)
            .epochs(0)
            .build()
            .train(teacher, rows, Listener.SILENT);

    assertThat(same.encoderInfo().orElseThrow().layers()).isEqualTo(2);
    for (String name : List.of("W", "S")) { // The last layer's threshold and gain are set anew.
      SparseMatrix kept = same.requireNetwork().weight(name).toSparse();
      assertThat(Small.error(kept, old.requireNetwork().weight(name).toSparse()))
          .as(name)
          .isLessThan(1e-7);
    }
    assertThat(Small.error(same.encoder().encode(rows), old.encoder().encode(rows)))
        .isLessThan(2e-3);
  }

  @Test
  void anInitialEncoderMustFitAndIsInTheFingerprint() {
    Model old = Small.train(Small.trainer().epochs(1), LASSO);
    Trainer.Builder trainer = Small.trainer().epochs(1).checkpoint(folder.resolve("run"));
    Small.train(trainer, LASSO);
    Model smaller = Teacher.builder().atoms(5).build().teach(Small.ROWS, Listener.SILENT);

    assertThatThrownBy(() -> Small.train(trainer.initialEncoder(old), LASSO))
        .hasMessageContaining("other settings");
    assertThatThrownBy(() -> trainer.build().train(smaller, Small.ROWS, Listener.SILENT))
        .hasMessageContaining("number of atoms must be 37, as in `initialEncoder`");
    assertThatThrownBy(() -> trainer.layers(4).build()).hasMessageContaining("`layers` must be 3");
    assertThatThrownBy(() -> trainer.initialEncoder(LASSO)).hasMessageContaining("has no encoder");
  }

  @ParameterizedTest
  @EnumSource(value = EncoderKind.class, mode = EnumSource.Mode.EXCLUDE, names = "SHORTLIST")
  void anAbsurdLearningRateStopsWithAdvice(EncoderKind kind) {
    assertThatThrownBy(
            () -> Small.train(Small.trainer().encoder(kind).learningRate(1e6), Small.SRSC))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("diverged", "`learningRate`");
  }

  @Test
  void aRateThatIsMerelyTooHighRecoversAndTheBestWeightsAreKept() {
    List<String> warnings = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void warning(String message) {
            warnings.add(message);
          }
        };
    Model model = Small.trainer().learningRate(3).build().train(LASSO, Small.ROWS, listener);

    assertThat(warnings).first().asString().contains("diverged");
    LabeledRows heldOut =
        new DistillationDataset(LASSO, Small.ROWS, "", 0.1, 0, ExecutionContext.SERIAL)
            .validation(EncoderKind.FOLD, GraphMode.NONE, ExecutionContext.SERIAL);
    double saved = heldOut.error(heldOut.codes(Weights.of(model), ExecutionContext.SERIAL));
    assertThat(model.requireNetwork().history())
        .hasSize(4)
        .allMatch(epoch -> saved <= OutputCalibration.MAX_ERROR * epoch.validationError());
  }

  @Test
  void trainingStopsWhenTheValidationErrorNoLongerFalls() {
    Trainer.Builder frozen =
        Small.trainer().epochs(50).patience(2).optimizer(Optimizer.SGD).learningRate(1e-30);
    assertThat(Small.train(frozen, LASSO).requireNetwork().history()).hasSize(3);
  }

  @Test
  void thePapersScheduleLearns() {
    Trainer.Builder paper =
        Small.trainer()
            .encoder(EncoderKind.DEEP_SRSC)
            .optimizer(Optimizer.SGD)
            .schedule(Schedule.STEP)
            .batchSize(1)
            .augmentation(0)
            .learningRate(0.01);
    List<EncoderInfo.Epoch> history = Small.train(paper, Small.SRSC).requireNetwork().history();
    assertThat(history.get(3).trainingError()).isLessThan(history.get(0).trainingError());
  }

  @Test
  void aNonNegativeTeacherGetsNonNegativeCodes() {
    Model teacher = Small.teach(Teacher.builder().method(Method.GRAPHSC).nonNegative(true));
    SparseMatrix codes =
        Small.train(Small.trainer(), teacher).encoder().encode(Synthetic.gaussian(50, 20, 5));
    assertThat(codes.nonzeros()).isPositive();
    for (int i = 0; i < codes.rows(); i++) {
      for (float value : codes.row(i).values()) {
        assertThat(value).isPositive();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(floats = {1e-3f, 1, 255})
  void wideSparseRowsOfAnyScaleTrainAlike(float scale) {
    DenseMatrix dense = Synthetic.clustered(400, 200, 10, 0.3, 2);
    for (float[] row : dense.array()) {
      for (int j = 0; j < row.length; j++) {
        row[j] = Math.abs(row[j]) < 0.1 ? 0 : scale * row[j];
      }
    }
    SparseMatrix rows = dense.toSparse().slice(0, 300);
    SparseMatrix newRows = dense.toSparse().slice(300, 400);
    Model teacher =
        Small.teach(
            Teacher.builder().method(Method.LASSO).normalize(false).lambda(0.1 * scale), rows);
    Model model = Small.trainer().build().train(teacher, rows, Listener.SILENT);

    double error =
        Small.error(model.encoder().encode(newRows), ExactEncoder.of(teacher).encode(newRows));
    assertThat(error / (scale * scale)).isLessThan(0.03);
  }

  @Test
  void threeDistinctRowsWithEightAtomsStayFinite() {
    DenseMatrix rows = DenseMatrix.of(new float[][] {{1, 0, 0}, {0, 2, 0}, {1, 1, 3}});
    Model teacher = Teacher.builder().atoms(8).build().teach(rows, Listener.SILENT);
    for (GraphMode graph : GraphMode.values()) {
      Model model = Small.trainer().graph(graph).build().train(teacher, rows, Listener.SILENT);
      for (float[] code : model.encoder().encode(rows).toDense().array()) {
        for (float value : code) {
          assertThat(value).isFinite();
        }
      }
    }
  }

  @Test
  void choicesThatCannotWorkAreRefusedWithTheCure() {
    assertThatThrownBy(
            () -> Trainer.builder().encoder(EncoderKind.LISTA).graph(GraphMode.BATCH).build())
        .hasMessage("the graph of a lista encoder must be none, but was batch");
    assertThatThrownBy(() -> Small.train(Small.trainer().graph(GraphMode.REFERENCE), LASSO))
        .hasMessageContaining("`graph=none`");
    assertThatThrownBy(() -> Small.train(Small.trainer().encoder(EncoderKind.DEEP_SRSC), LASSO))
        .hasMessageContaining("`encoder=fold`");
    assertThatThrownBy(() -> Small.train(Small.trainer().device(Device.CUDA), LASSO))
        .hasMessageContaining("needs a GPU");
  }

  @Test
  void theAdamKernelEqualsNd4jsUpdater() {
    Weights sizes = Weights.zeros(NetworkSpec.of(LASSO, EncoderKind.LISTA, 1, GraphMode.NONE));
    int size = sizes.values().length;
    var peer =
        new org.nd4j.linalg.learning.config.Adam(
                0.5, UpdateRule.BETA1, UpdateRule.BETA2, UpdateRule.EPSILON)
            .instantiate(Nd4j.create(new float[2 * size]), true);
    float[] moments = new float[2 * size + 1];
    Arrays.fill(sizes.values(), 0.5f);
    for (int step = 0; step < 5; step++) {
      float[] gradient = Synthetic.gaussian(1, size, step).row(0);
      INDArray expected = Nd4j.createFromArray(gradient);
      peer.applyUpdater(expected, step, 0);
      new UpdateRule(Optimizer.ADAM, sizes, null, 1, false)
          .adam(gradient, 1, 0, moments, step, ExecutionContext.SERIAL);
      assertThat(gradient).containsExactly(Dl4jNetworks.values(expected), within(1e-4f));
    }
  }

  static Listener stopPast(double share) {
    return new Listener() {
      private volatile boolean stop;

      @Override
      public void progress(String stage, long done, long total) {
        stop = stage.equalsIgnoreCase("training") && done > share * total;
      }

      @Override
      public boolean cancelled() {
        return stop;
      }
    };
  }
}
