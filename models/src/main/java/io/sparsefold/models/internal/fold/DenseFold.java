package io.sparsefold.models.internal.fold;

import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The equations of {@link FoldCell} on tensors. */
public final class DenseFold {
  /** A layer's v, t and z. */
  public record Layer(Tensor value, Tensor threshold, Tensor code) {}

  public final List<Layer> layers = new ArrayList<>();

  private final DenseWeights weights;

  /** What the gains from {@link Gain#DRIVE} on multiply in the next layer's value. */
  private final List<Tensor> terms = new ArrayList<>();

  /** The roots of the votes against and for, if there are neighbours. */
  private final List<Tensor> roots = new ArrayList<>();

  /**
   * Describes every layer.
   *
   * @param innerCuts whether a layer before the last may have a cut. Training gives none of them
   *     one
   */
  public DenseFold(
      DenseWeights weights, Tensor rows, @Nullable Tensor neighbors, boolean innerCuts) {
    int atoms = weights.spec().atoms();
    int count = weights.spec().layers();
    this.weights = weights;
    Tensor zero = Tensor.filled(rows.rows, atoms, 0);
    terms.addAll(List.of(rows.timesTransposed(weights.get("W")), zero, zero, zero, zero));
    if (neighbors != null) {
      Tensor votes = neighbors.slice(0, atoms);
      Tensor against = votes.max(0);
      roots.addAll(List.of(against.sqrt(), against.minus(votes).sqrt()));
      terms.add(neighbors.slice(atoms, 2 * atoms));
    }
    while (layers.size() < count) {
      Layer layer = next(innerCuts || layers.size() == count - 1);
      layers.add(layer);
      terms.set(Gain.FEEDBACK.column, layer.code.product(weights.get("S")));
      terms.set(Gain.EARLIER_CODE.column, term(Gain.CODE));
      terms.set(Gain.CODE.column, layer.code);
      terms.set(Gain.MOMENTUM.column, layer.value);
    }
  }

  /** The last layer. */
  public Layer last() {
    return layers.get(layers.size() - 1);
  }

  private Layer next(boolean mayCut) {
    Tensor value = mix(Gain.DRIVE, terms);
    Tensor threshold = ownRow("theta").plus(gain(Gain.FLOOR));
    if (Gain.CORRECTION.isIn(weights.spec())) {
      Tensor residual = term(Gain.DRIVE).plus(term(Gain.FEEDBACK));
      Tensor onsager = term(Gain.MOMENTUM).minus(term(Gain.EARLIER_CODE));
      value = value.plus(mix(Gain.RESIDUAL, List.of(residual, onsager)));
      Tensor added = layers.isEmpty() ? value : value.minus(term(Gain.CODE).times(gain(Gain.CODE)));
      Tensor square =
          added.times(added).rowSums().times(1.0 / added.columns).plus(Float.MIN_NORMAL);
      threshold = threshold.plus(square.sqrt().times(gain(Gain.CORRECTION)));
    }
    Tensor magnitude = magnitude(value);
    if (gain(Gain.PEAK).known() != 0) {
      threshold = threshold.plus(magnitude.largest().times(gain(Gain.PEAK)));
    }
    if (!roots.isEmpty()) {
      threshold = threshold.plus(mix(Gain.AGAINST, roots));
    }
    Tensor slope = gain(Gain.LOG_SLOPE).exp();
    // On a slope of 1 or more, any threshold up to zero lets the value through as it is.
    threshold = slope.known() >= 1 ? threshold : threshold.max(0);
    Tensor ramp = magnitude.minus(threshold).times(slope).min(magnitude);
    Tensor cut = gain(Gain.CUT);
    Tensor kept =
        (!mayCut || cut.known() <= 0 ? ramp : ramp.minus(cut).times(FoldCell.CUT_SLOPE).min(ramp))
            .max(0);
    Tensor scale =
        magnitude(layers.isEmpty() ? value : layers.get(0).value)
            .largest()
            .plus(FoldCell.MIN_SCALE);
    Tensor damping = scale.over(kept.rowSums().times(gain(Gain.LOG_DAMPING).exp()).plus(scale));
    Tensor signed = weights.spec().nonNegative() ? kept : kept.times(value.sign());
    return new Layer(value, threshold, signed.times(damping));
  }

  private Tensor magnitude(Tensor value) {
    return weights.spec().nonNegative() ? value.max(0) : value.abs();
  }

  private Tensor term(Gain gain) {
    return terms.get(gain.column);
  }

  private Tensor mix(Gain first, List<Tensor> parts) {
    return ownRow("gains").slice(first.column, first.column + parts.size()).mix(parts);
  }

  private Tensor gain(Gain gain) {
    return ownRow("gains").slice(gain.column, gain.column + 1);
  }

  /** The next layer's row of a block. */
  private Tensor ownRow(String block) {
    int width = weights.get(block).columns;
    return weights.get(block).flat().slice(layers.size() * width, (layers.size() + 1) * width);
  }
}
