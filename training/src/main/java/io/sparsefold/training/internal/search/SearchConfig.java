package io.sparsefold.training.internal.search;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.training.Search;
import io.sparsefold.training.internal.TrainerConfig;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a search is to do.
 *
 * @param base the settings that are not searched
 * @param graph the graph that the user chose, if any
 * @param baseFirst whether the base settings are the first trial, so that tuning cannot do worse
 */
public record SearchConfig(
    TrainerConfig base,
    @Nullable GraphMode graph,
    Search search,
    SearchSpace space,
    boolean baseFirst,
    Budget budget) {

  /** The most trials, their most time in all, and the chosen encoder's most time for a row. */
  public record Budget(int trials, double seconds, double microseconds) {}

  /** This config without the kinds whose settings are refused, as for the teacher or the graph. */
  public SearchConfig suitedTo(Consumer<TrainerConfig> requireSuited, Listener listener) {
    List<EncoderKind> kinds = new ArrayList<>(space.kinds(base.encoder));
    for (EncoderKind kind : kinds.stream().distinct().toList()) {
      try {
        Map<Hyperparameter, Object> some = space.at(new double[space.ranges().size()]);
        some.put(Hyperparameter.ENCODER, kind);
        requireSuited.accept(settings(some));
      } catch (InputException unsuited) {
        kinds.removeIf(kind::equals);
        if (kinds.isEmpty()) {
          throw unsuited;
        }
      }
    }
    for (EncoderKind kind : EnumSet.copyOf(space.kinds(base.encoder))) {
      if (!baseFirst && !kinds.contains(kind)) {
        listener.notice(
            Require.word(kind) + " is left out: it does not suit these codes and this graph");
      }
    }
    boolean first = baseFirst && search != Search.GRID && kinds.contains(base.encoder);
    return new SearchConfig(base, graph, search, space.withKinds(kinds), first, budget);
  }

  /** The base settings with these values in them. */
  TrainerConfig settings(Map<Hyperparameter, Object> values) {
    TrainerConfig copy = base.copy();
    values.forEach(
        (name, value) -> {
          switch (name) {
            case ENCODER -> copy.encoder = (EncoderKind) value;
            case LAYERS -> copy.layers = (Integer) value;
            case LEARNING_RATE -> copy.learningRate = (Double) value;
            case BATCH_SIZE -> copy.batchSize = (Integer) value;
            case AUGMENT -> copy.augmentation = (Double) value;
          }
        });
    copy.graph = graphOf(copy.encoder);
    copy.shortlist = copy.encoder == EncoderKind.SHORTLIST ? base.shortlist : null;
    return copy.checked();
  }

  /** It differs if the trials or their ranks would. The number of trials may change. */
  public Map<String, Object> fingerprint() {
    Map<String, Object> values = base.fingerprint();
    values.put("search", search);
    values.put("space", space.fingerprint() + " on the graph " + graph);
    values.put("max_microseconds", budget.microseconds());
    return values;
  }

  /**
   * A kind without a graph may compete with those on the reference graph, as their true codes are
   * the same.
   */
  private GraphMode graphOf(EncoderKind kind) {
    return graph == null
            || (graph == GraphMode.REFERENCE && !Architecture.of(kind).graphs().contains(graph))
        ? TrainerConfig.defaultGraph(kind)
        : graph;
  }
}
