package io.sparsefold.models.internal.fold;

import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The equations of {@link FoldCell} on tensors. */
public final class DenseFold {
  /**
   * A layer's quantities.
   *
   * @param terms what the gains from {@link Gain#DRIVE} on multiply in the value
   * @param kept |u|
   * @param load the scale over the damping
   * @param factor z over |u|
   */
  public record Layer(
      List<Tensor> terms,
      Tensor value,
      Tensor magnitude,
      Tensor peak,
      Tensor threshold,
      Tensor ramp,
      Tensor kept,
      Tensor load,
      Tensor factor,
      Tensor code) {}

  public final DenseWeights weights;

  /** xW. */
  public final Tensor drive;

  /** The roots of the votes against and for, if there are neighbours. */
  public final List<Tensor> roots = new ArrayList<>();

  public final List<Layer> layers = new ArrayList<>();

  /** What keeps the scale above zero. */
  public final Tensor minScale = Tensor.of(FoldCell.MIN_SCALE);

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
    this.drive = rows.timesTransposed(weights.get("W"));
    Tensor zero = Tensor.filled(rows.rows, atoms, 0);
    List<Tensor> terms = new ArrayList<>(List.of(drive, zero, zero, zero, zero));
    if (neighbors != null) {
      Tensor votes = neighbors.slice(0, atoms);
      Tensor against = votes.max(0);
      roots.addAll(List.of(against.sqrt(), against.minus(votes).sqrt()));
      terms.add(neighbors.slice(atoms, 2 * atoms));
    }
    for (int index = 0; index < count; index++) {
      Layer layer = layer(index, List.copyOf(terms), innerCuts || index == count - 1);
      layers.add(layer);
      terms.set(Gain.FEEDBACK.column, layer.code.product(weights.get("S")));
      terms.set(Gain.EARLIER_CODE.column, terms.get(Gain.CODE.column));
      terms.set(Gain.CODE.column, layer.code);
      terms.set(Gain.MOMENTUM.column, layer.value);
    }
  }

  /** The last layer's codes. */
  public Tensor codes() {
    return layers.get(layers.size() - 1).code;
  }

  /** A gain of every layer, as a column. */
  public Tensor gains(Gain gain) {
    return weights.get("gains").slice(gain.column, gain.column + 1);
  }

  /** A gain of one layer. */
  public Tensor gain(int layer, Gain gain) {
    return gains(layer, gain, 1);
  }

  private Tensor gains(int layer, Gain first, int count) {
    return weights.get("gains").rows(layer, layer + 1).slice(first.column, first.column + count);
  }

  private Layer layer(int index, List<Tensor> terms, boolean mayCut) {
    boolean nonNegative = weights.spec().nonNegative();
    Tensor value = gains(index, Gain.DRIVE, terms.size()).mix(terms);
    boolean corrects = Gain.CORRECTION.isIn(weights.spec());
    if (corrects) {
      Tensor residual = drive.plus(terms.get(Gain.FEEDBACK.column));
      Tensor onsager = terms.get(Gain.MOMENTUM.column).minus(terms.get(Gain.EARLIER_CODE.column));
      value = value.plus(gains(index, Gain.RESIDUAL, 2).mix(List.of(residual, onsager)));
    }
    Tensor magnitude = nonNegative ? value.max(0) : value.abs();
    Tensor peak = magnitude.largest();
    Tensor threshold = weights.get("theta").plus(gains(Gain.FLOOR)).rows(index, index + 1);
    if (gain(index, Gain.PEAK).known() != 0) {
      threshold = threshold.plus(peak.times(gain(index, Gain.PEAK)));
    }
    if (corrects) {
      Tensor added = value.minus(terms.get(Gain.CODE.column).times(gain(index, Gain.CODE)));
      Tensor square =
          added.times(added).rowSums().times(1.0 / added.columns).plus(Float.MIN_NORMAL);
      threshold = threshold.plus(square.sqrt().times(gain(index, Gain.CORRECTION)));
    }
    if (!roots.isEmpty()) {
      threshold = threshold.plus(gains(index, Gain.AGAINST, 2).mix(roots));
    }
    Tensor slope = gains(Gain.LOG_SLOPE).exp().rows(index, index + 1);
    // On a slope of 1 or more, any threshold up to zero lets the value through as it is.
    threshold = slope.known() >= 1 ? threshold : threshold.max(0);
    Tensor ramp = magnitude.minus(threshold).times(slope).min(magnitude);
    Tensor cut = gain(index, Gain.CUT);
    Tensor kept =
        (!mayCut || cut.known() <= 0 ? ramp : ramp.minus(cut).times(FoldCell.CUT_SLOPE).min(ramp))
            .max(0);
    Tensor scale = (index == 0 ? peak : layers.get(0).peak).plus(minScale);
    Tensor load =
        kept.rowSums().times(gains(Gain.LOG_DAMPING).exp().rows(index, index + 1)).plus(scale);
    Tensor factor = nonNegative ? scale.over(load) : value.sign().times(scale.over(load));
    return new Layer(
        terms, value, magnitude, peak, threshold, ramp, kept, load, factor, kept.times(factor));
  }
}
