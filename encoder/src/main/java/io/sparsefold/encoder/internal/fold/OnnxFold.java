package io.sparsefold.encoder.internal.fold;

import io.sparsefold.encoder.internal.OnnxGraph;
import io.sparsefold.models.internal.fold.FoldCell;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The layers of {@link FoldCell} in few ONNX operators. Terms that are zero are left out, and a
 * layer's gains on z and zS become one matrix. That matrix is an expression in S, which a runtime
 * works out as it loads, so the file holds S only once.
 */
final class OnnxFold {
  private final OnnxGraph graph;
  private final NetworkSpec spec;
  private final Weights weights;
  private final float[][] gains;
  private final float[][] thresholds;

  /** The tensor that each gain multiplies in the value, once there is one. */
  private final Map<Gain, String> terms = new EnumMap<>(Gain.class);

  /** The roots of the votes, which gains multiply in the threshold. */
  private final Map<Gain, String> roots = new EnumMap<>(Gain.class);

  private @Nullable String recurrent;
  private @Nullable String scale;

  OnnxFold(OnnxGraph graph, Weights weights) {
    this.graph = graph;
    this.spec = weights.spec();
    this.weights = weights;
    this.gains = weights.matrix("gains").array();
    this.thresholds = weights.matrix("theta").array();
  }

  /** Adds every layer, given xW and the second input, if there is one. */
  void add(String drive, @Nullable String neighbors) {
    terms.put(Gain.DRIVE, drive);
    if (neighbors != null) {
      String votes = half(neighbors, 0);
      terms.put(Gain.MEAN, half(neighbors, 1));
      roots.put(Gain.AGAINST, root(votes));
      roots.put(Gain.FOR, root(graph.apply("Neg", votes)));
    }
    String codes = null;
    for (int layer = 0; layer < spec.layers(); layer++) {
      String value = value(layer, codes);
      terms.put(Gain.MOMENTUM, value);
      if (codes != null) {
        terms.put(Gain.EARLIER_CODE, codes);
      }
      codes = activation(layer, value);
    }
  }

  /** The largest of the terms' gains is taken out of their sum, since Gemm applies it for free. */
  private String value(int layer, @Nullable String codes) {
    Gain largest =
        terms.keySet().stream()
            .max(Comparator.comparingDouble(gain -> Math.abs(gain(layer, gain))))
            .orElseThrow();
    float common = gain(layer, largest);
    List<String> scaled = scaled(layer, terms, common == 0 ? 1 : common);
    String sum = scaled.isEmpty() ? Objects.requireNonNull(terms.get(largest)) : sum(scaled);
    return codes == null
        ? times(common, sum)
        : graph.apply("Gemm", Map.of("beta", common), codes, recurrent(layer), sum);
  }

  private String recurrent(int layer) {
    if (recurrent == null) {
      recurrent = graph.constant(weights.matrix("S").array());
    }
    String matrix = times(gain(layer, Gain.FEEDBACK), recurrent);
    float own = gain(layer, Gain.CODE);
    return own == 0
        ? matrix
        : graph.apply("Add", matrix, times(own, graph.apply("EyeLike", recurrent)));
  }

  private String activation(int layer, String value) {
    String magnitude = graph.apply(spec.nonNegative() ? "Relu" : "Abs", value);
    String peak = graph.reduce("ReduceMax", magnitude);
    float slope = (float) StrictMath.exp(gain(layer, Gain.LOG_SLOPE));
    String excess = graph.apply("Sub", magnitude, threshold(layer, peak, slope));
    String kept = graph.apply("Min", magnitude, times(slope, graph.apply("Relu", excess)));
    if (gain(layer, Gain.CUT) > 0) {
      String above = graph.apply("Sub", kept, graph.constant(gain(layer, Gain.CUT)));
      kept = graph.apply("Min", kept, times(FoldCell.CUT_SLOPE, graph.apply("Relu", above)));
    }
    String shrunk =
        spec.nonNegative()
            ? kept
            : graph.apply("Min", graph.apply("Max", value, graph.apply("Neg", kept)), kept);
    return graph.apply("Mul", shrunk, damping(layer, kept, peak));
  }

  private String damping(int layer, String kept, String peak) {
    if (scale == null) {
      scale = graph.apply("Add", peak, graph.constant(FoldCell.MIN_SCALE));
    }
    float strength = (float) StrictMath.exp(gain(layer, Gain.LOG_DAMPING));
    String load = times(strength, graph.reduce("ReduceL1", kept));
    return graph.apply("Div", scale, graph.apply("Add", scale, load));
  }

  private String threshold(int layer, String peak, float slope) {
    float[] own = thresholds[layer].clone();
    IntStream.range(0, own.length).forEach(atom -> own[atom] += gain(layer, Gain.FLOOR));
    List<String> parts = new ArrayList<>(List.of(graph.constant(own)));
    if (gain(layer, Gain.PEAK) != 0) {
      parts.add(times(gain(layer, Gain.PEAK), peak));
    }
    parts.addAll(scaled(layer, roots, 1));
    // On a slope of 1 or more, any threshold up to zero lets the value through as it is.
    return slope >= 1 ? sum(parts) : graph.apply("Relu", sum(parts));
  }

  private List<String> scaled(int layer, Map<Gain, String> tensors, float divisor) {
    return tensors.entrySet().stream()
        .filter(term -> gain(layer, term.getKey()) != 0)
        .map(term -> times(gain(layer, term.getKey()) / divisor, term.getValue()))
        .toList();
  }

  private String sum(List<String> tensors) {
    return tensors.stream().reduce((a, b) -> graph.apply("Add", a, b)).orElseThrow();
  }

  private String times(float gain, String tensor) {
    return gain == 1 ? tensor : graph.apply("Mul", tensor, graph.constant(gain));
  }

  private String root(String tensor) {
    return graph.apply("Sqrt", graph.apply("Relu", tensor));
  }

  private String half(String neighbors, int which) {
    return graph.apply(
        "Slice",
        neighbors,
        graph.constant(new int[] {which * spec.atoms()}),
        graph.constant(new int[] {(which + 1) * spec.atoms()}),
        graph.constant(new int[] {1}));
  }

  private float gain(int layer, Gain gain) {
    return gains[layer][gain.column];
  }
}
