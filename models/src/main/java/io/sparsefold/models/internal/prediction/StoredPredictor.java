package io.sparsefold.models.internal.prediction;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Model;
import io.sparsefold.models.Prediction;
import io.sparsefold.models.Predictor;
import io.sparsefold.models.PredictorInfo;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a model keeps of its classes or clusters: features, an optional projection of them, a score
 * for each label, and a softmax that turns the scores into probabilities.
 *
 * @param disclosing whether training rows could be read from its scorer and its axes, which then
 *     lie in {@code MODEL.rows}, and have no rows while that file is absent
 * @param fingerprint the {@link Features#fingerprint} of the model that it was fitted with
 */
public record StoredPredictor(
    List<String> labels,
    Features features,
    @Nullable Projection projection,
    Scorer scorer,
    double inverseTemperature,
    boolean disclosing,
    String fingerprint) {
  /** What files call its large arrays. */
  public static final List<String> ARRAYS =
      List.of("predictor_axes", "predictor_exemplars", "predictor_weights");

  /** Whether the model's dictionary or encoder has changed under it, so that it cannot be used. */
  public boolean isStale(Model model) {
    return !fingerprint.equals(features.fingerprint(model));
  }

  /** Its large arrays by name, as far as it has them. */
  public SortedMap<String, DenseMatrix> arrays() {
    SortedMap<String, DenseMatrix> arrays = new TreeMap<>(Map.of(scorerName(), scorer.matrix()));
    if (projection != null) {
      arrays.put(ARRAYS.get(0), projection.axes());
    }
    arrays.values().removeIf(array -> array.rows() == 0);
    return arrays;
  }

  /** This predictor with other arrays, which must fit it and the model; or without any. */
  public StoredPredictor withArrays(Map<String, DenseMatrix> arrays, Model model) {
    DenseMatrix none = DenseMatrix.of(new float[0][]);
    DenseMatrix matrix = arrays.getOrDefault(scorerName(), none);
    DenseMatrix axes = arrays.getOrDefault(ARRAYS.get(0), none);
    int width = features == Features.CODES ? model.atoms() : model.preprocessing().outputWidth();
    boolean fits =
        matrix.rows()
            == (scorer instanceof Scorer.Vote vote ? vote.labels().length : labels.size());
    Projection changed = null;
    if (projection != null) {
      fits &= axes.columns() == (projection.gradients() == null ? width : GradientHistograms.SIZE);
      width = projection.offsets().length;
      fits &= axes.rows() == width;
      changed =
          new Projection(
              projection.gradients(), projection.spherical(), axes, projection.offsets());
    }
    fits &= matrix.columns() == width || features.ofImages() || isStale(model);
    requireFit(fits || (disclosing && arrays.isEmpty()));
    return new StoredPredictor(
        labels,
        features,
        changed,
        scorer.with(matrix),
        inverseTemperature,
        disclosing,
        fingerprint);
  }

  /** Refuses a damaged predictor. */
  public static void requireFit(boolean fits) {
    if (!fits) {
      throw new InputException("the parts of its predictor do not fit each other");
    }
  }

  private String scorerName() {
    return ARRAYS.get(scorer instanceof Scorer.Vote ? 1 : 2);
  }

  /** What a user is told of it. */
  public PredictorInfo info(Model model) {
    String kind = scorer instanceof Scorer.Vote ? "neighbors" : "linear";
    return new PredictorInfo(List.copyOf(labels), Require.word(features), kind, isStale(model));
  }

  /**
   * Prepares, once, the function from raw rows to their predictions. For images it takes their
   * pooled codes.
   */
  public BiFunction<Matrix, ExecutionContext, List<Prediction>> compile(Model model) {
    if (isStale(model)) {
      throw new InputException(
          "the model's predictor is stale, since its dictionary or encoder has changed: classify"
              + " again with this `model` and `predictor`");
    }
    if (arrays().isEmpty()) {
      throw model.lacksRows(
          scorer instanceof Scorer.Vote
              ? "its predictor is a vote among them"
              : "its predictor's weights lie with them",
          "");
    }
    BiFunction<Matrix, ExecutionContext, float[][]> scores = scorer.compile(labels.size());
    Preprocessing steps = features.preprocessing(model);
    Coder encoder = features == Features.CODES ? EncoderFactory.coder(model) : null;
    return (raw, context) -> {
      Matrix rows = features.ofImages() ? raw : steps.apply(raw, context);
      rows = encoder == null ? rows : encoder.code(rows, context);
      rows = projection == null ? rows : projection.apply(raw, rows, context);
      return Arrays.stream(scores.apply(rows, context)).map(this::prediction).toList();
    };
  }

  /** The predictor of rows, as an application uses it. */
  public Predictor forRows(Model model) {
    if (features.ofImages()) {
      throw new InputException(
          "the model classifies image files, and not rows: use Predictions, in sparsefold-workflows");
    }
    BiFunction<Matrix, ExecutionContext, List<Prediction>> compiled = compile(model);
    return new Predictor() {
      @Override
      public List<String> labels() {
        return List.copyOf(labels);
      }

      @Override
      public List<Prediction> predict(Matrix rows) {
        return rows.rows() == 0 ? List.of() : compiled.apply(rows, ExecutionContext.SERIAL);
      }
    };
  }

  /** The softmax of scores that are multiplied by an inverse temperature. */
  public static double[] softmax(float[] scores, double inverseTemperature) {
    double top = scores[NeighborVote.best(scores)];
    double[] odds = new double[scores.length];
    Arrays.setAll(odds, c -> Math.exp(inverseTemperature * (scores[c] - top)));
    double total = Arrays.stream(odds).sum();
    return Arrays.stream(odds).map(each -> each / total).toArray();
  }

  private Prediction prediction(float[] scores) {
    int best = NeighborVote.best(scores);
    return new Prediction(labels.get(best), softmax(scores, inverseTemperature)[best]);
  }
}
