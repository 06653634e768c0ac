package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import io.sparsefold.training.Trainer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A tenth of the default training, judged on the test rows against the reference answers. */
@RealData
class UspsAccuracyTest {
  private static DenseMatrix train;
  private static DenseMatrix test;

  @BeforeAll
  static void read() {
    train = Shared.uspsUnit("train");
    test = Shared.uspsUnit("test");
  }

  @ParameterizedTest
  @CsvSource({
    "SRSC, FOLD, REFERENCE, test_srsc_reference, 0.012",
    "SRSC, FOLD, BATCH, test_srsc_batch, 0.02",
    "SRSC, FOLD, NONE, test_srsc_reference, 0.017",
    "LASSO, FOLD, NONE, test_lasso, 0.005",
    "SRSC, DEEP_SRSC, BATCH, test_srsc_batch, 0.07"
  })
  void sixLayersComeClose(
      Method method, EncoderKind kind, GraphMode graph, String answers, double most) {
    Model model = train(method, Trainer.builder().encoder(kind).graph(graph).epochs(3));
    assertThat(error(model, answers)).isLessThan(most);
    if (kind == EncoderKind.FOLD) {
      for (int layers = 1; layers <= 6; layers++) {
        assertThat(
                EncoderFactory.coder(model, layers)
                    .code(test, ExecutionContext.parallel())
                    .nonzeros())
            .isLessThan(30L * test.rows());
      }
      assertBlendsGetShortCodes(model);
    }
  }

  /** A blend resembles very many atoms at once, and their feedback must not run away. */
  private static void assertBlendsGetShortCodes(Model model) {
    Random random = new Random(1);
    float[][] blends = new float[2000][train.columns()];
    for (float[] blend : blends) {
      random.ints(10, 0, train.rows()).forEach(i -> Kernels.addScaled(1, train.row(i), blend, 256));
      Kernels.scale(1 / (float) Math.sqrt(Kernels.dot(blend, blend, 256)), blend, blend, 256);
    }
    SparseMatrix codes = model.encoder().encode(blends);
    for (int i = 0; i < codes.rows(); i++) {
      assertThat(codes.row(i).dot(codes.row(i))).isLessThan(10);
    }
  }

  @Test
  void deepSrscGainsWithDepthAndBeatsItsPaper() {
    Trainer.Builder deep = Trainer.builder().encoder(EncoderKind.DEEP_SRSC).epochs(2);
    List<Double> errors =
        List.of(6, 2, 1).stream()
            .map(layers -> error(train(Method.SRSC, deep.layers(layers)), "test_srsc_reference"))
            .toList();
    assertThat(errors).isSorted();
    assertThat(errors.get(0)).isLessThan(0.06);
  }

  private static Model train(Method method, Trainer.Builder trainer) {
    Model teacher =
        new Model(
                Problem.of(method, 0.1, method.usesGraph() ? 0.5 : 0),
                List.of(),
                Preprocessing.none(256),
                Shared.reference("dictionary"),
                Provenances.of(train, 0, Map.of()))
            .withReference(
                method.usesGraph()
                    ? new ReferenceSet(train, Shared.reference("train_srsc").toSparse())
                    : null);
    return trainer.build().train(teacher, train, Listener.SILENT);
  }

  private static double error(Model model, String answers) {
    SparseMatrix codes = model.encoder().encode(test);
    return Small.error(codes, Shared.reference(answers).toSparse());
  }
}
