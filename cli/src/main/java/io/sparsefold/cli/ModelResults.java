package io.sparsefold.cli;

import io.sparsefold.core.internal.preprocessing.Step;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.StoredModel;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The parts of a model, as every command prints them. The text leaves out what does not apply. */
final class ModelResults {
  private ModelResults() {}

  /** The method and its settings. */
  static Result problem(Model given) {
    StoredModel model = StoredModel.of(given);
    Problem problem = model.problem();
    boolean graph = problem.method().usesGraph();
    boolean pursuit = problem.method() == Method.OMP;
    List<String> ignored = model.preprocessing().ignored().stream().map(model::columnKey).toList();
    return new Result()
        .put("method", problem.method())
        .put("atoms", model.atoms())
        .put("lambda", pursuit ? null : problem.lambda())
        .put("atoms_per_row", pursuit ? problem.nonzeros() : null)
        .putIf(problem.ridge() > 0, "ridge", problem.ridge())
        .putIf(problem.nonNegative(), "non_negative", problem.nonNegative())
        .putIf(graph, "gamma", problem.gamma())
        .put("neighbors", graph ? problem.edges().neighbors() : null)
        .put("weights", graph ? problem.edges().weighting() : null)
        .put(
            "bandwidth",
            problem.edges().weighting() == Weighting.HEAT ? problem.edges().bandwidth() : null)
        .putIf(!ignored.isEmpty(), "ignored_columns", ignored)
        .put(
            "preprocessing",
            model.preprocessing().steps().stream().map(ModelResults::name).toList());
  }

  /** A solver's optimality residual, or null where there is none. */
  static @Nullable Double certificate(double residual) {
    return residual >= 0 ? residual : null;
  }

  /** The encoder's layout and how its training ended, or null without one. */
  static @Nullable Result encoder(Model model) {
    EncoderParameters network = StoredModel.of(model).network();
    if (network == null) {
      return null;
    }
    List<EncoderParameters.Epoch> history = network.history();
    return new Result()
        .put("kind", network.kind())
        .put("layers", network.layers())
        .put("graph", network.graph())
        .put(
            "parameters",
            network.weights().values().stream().mapToLong(w -> (long) w.rows() * w.columns()).sum())
        .put("epochs", history.size())
        .put(
            "validation_error",
            history.stream().map(EncoderParameters.Epoch::validationError).min(Double::compare));
  }

  /** The step's name in the model file: CenterRow is {@code center-row}. */
  private static String name(Step step) {
    return step.getClass()
        .getSimpleName()
        .replaceAll("(?<=.)([A-Z])", "-$1")
        .toLowerCase(Locale.ROOT);
  }
}
