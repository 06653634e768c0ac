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
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a model keeps of its classes or clusters: features, an optional projection of them, a score
 * for each label, and a softmax that turns the scores into probabilities.
 *
 * @param fingerprint the {@link Features#fingerprint} of the model that it was fitted with
 */
public record StoredPredictor(
    List<String> labels,
    Features features,
    @Nullable Projection projection,
    Scorer scorer,
    double inverseTemperature,
    String fingerprint) {
  /** Whether the model's dictionary or encoder has changed under it, so that it cannot be used. */
  public boolean isStale(Model model) {
    return !fingerprint.equals(features.fingerprint(model));
  }

  /** This predictor with other exemplars, or none, if it is a vote. */
  public StoredPredictor withExemplars(@Nullable DenseMatrix exemplars) {
    return scorer instanceof Scorer.Vote vote
        ? new StoredPredictor(
            labels,
            features,
            projection,
            new Scorer.Vote(exemplars, vote.width(), vote.labels(), vote.radius()),
            inverseTemperature,
            fingerprint)
        : this;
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
    if (scorer instanceof Scorer.Vote vote && vote.exemplars() == null) {
      throw model.lacksRows("its predictor is a vote among them", "");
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
