package io.sparsefold.cli;

import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.teacher.CodeStatistics;
import io.sparsefold.teacher.TeachingResult;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The parts of a model, as every command prints them. The text leaves out what does not apply. */
final class ModelResults {
  private ModelResults() {}

  /** The method and its settings. */
  static Result problem(Model model) {
    Map<String, Object> settings = model.settings();
    boolean graph = model.method().usesGraph();
    double ridge = settings.get("ridge") instanceof Double value ? value : 0;
    boolean nonNegative = Boolean.TRUE.equals(settings.get("non_negative"));
    boolean pursuit = model.method() == Method.OMP;
    List<String> ignored =
        model.ignoredColumns().stream()
            .map(i -> model.columns().isEmpty() ? String.valueOf(i + 1) : model.columns().get(i))
            .toList();
    return new Result()
        .put("method", model.method())
        .put("atoms", model.atoms())
        .put("lambda", pursuit ? null : model.lambda())
        .put("atoms_per_row", pursuit ? settings.get("nonzeros") : null)
        .putIf(ridge > 0, "ridge", ridge)
        .putIf(nonNegative, "non_negative", nonNegative)
        .putIf(graph, "gamma", model.gamma())
        .put("neighbors", graph ? settings.get("neighbors") : null)
        .put("weights", graph ? settings.get("weights") : null)
        .put("bandwidth", "heat".equals(settings.get("weights")) ? settings.get("bandwidth") : null)
        .putIf(!ignored.isEmpty(), "ignored_columns", ignored)
        .put("preprocessing", model.preprocessingSteps());
  }

  /** A solver's optimality residual, or null where there is none. */
  static @Nullable Double certificate(double residual) {
    return residual >= 0 ? residual : null;
  }

  /** The encoder's sizes and how its training ended, or null without one. */
  static @Nullable Result encoder(Model model) {
    EncoderInfo network = model.encoderInfo().orElse(null);
    if (network == null) {
      return null;
    }
    Map<String, Object> trained = network.provenance().map(Provenance::settings).orElse(Map.of());
    Map<String, Integer> sizes = network.sizes().containsKey("gram") ? Map.of() : network.sizes();
    List<EncoderInfo.Epoch> history = network.history();
    Optional<Double> lowest =
        history.stream().map(EncoderInfo.Epoch::validationError).min(Double::compare);
    // An encoder of a teacher's codes trains on a loss with further terms, and is measured once it
    // is finished.
    boolean lossIsError = trained.containsKey("noise") || trained.containsKey("true_codes");
    return new Result()
        .put("kind", network.kind())
        .put("layers", network.layers())
        .put("shortlist", sizes.get("shortlist"))
        .put("rank", sizes.get("rank"))
        .put("graph", network.graph())
        .put("noise", trained.get("noise"))
        .put("drop", trained.get("drop"))
        .put("parameters", network.parameters())
        .put("epochs", history.size())
        .put("error", lossIsError ? lowest : null)
        .json("validation_error", lowest);
  }

  /**
   * How well a teacher's codes describe rows that it did not learn from; null if there were too
   * few.
   */
  static @Nullable Result heldOut(TeachingResult taught) {
    CodeStatistics figures = taught.heldOutStatistics().orElse(null);
    return figures == null
        ? null
        : new Result()
            .put("explained_variance", figures.explainedVariance())
            .put("nonzeros", figures.nonzeros())
            .put("empty_codes", figures.emptyCodes());
  }
}
