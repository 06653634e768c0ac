package io.sparsefold.encoder.internal.fold;

import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.dense.Gradients;
import io.sparsefold.models.internal.fold.DenseFold;
import io.sparsefold.models.internal.fold.DenseFold.Layer;
import io.sparsefold.models.internal.fold.FoldCell;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The gradient of a {@link DenseFold}, with its {@link AuxiliaryLoss}. {@link Gradients} derives
 * the same from the description alone, but in far more operations, each of which a GPU must start.
 * Here all layers are stacked, so that whatever does not depend on their order is done once.
 */
final class StackedFoldGradient {
  private final DenseFold fold;
  private final int count;

  /** Parts of the gains' gradient, with a row for each layer, by the gain of their first column. */
  private final Map<Gain, Tensor> gains = new EnumMap<>(Gain.class);

  StackedFoldGradient(DenseFold fold) {
    this.fold = fold;
    this.count = fold.layers.size();
  }

  /** The gradients of xW, S, θ and the gains, given that of the codes. */
  List<Tensor> of(Tensor codeGradient, AuxiliaryLoss auxiliary) {
    // Where |u| is above zero, where the cut sets it, and its slope in r, on the ramp and anywhere.
    Tensor kept = stack(Layer::kept);
    Tensor magnitudes = stack(Layer::magnitude);
    Tensor ramps = stack(Layer::ramp);
    Tensor active = kept.sign();
    Tensor atCut = ramps.minus(kept).sign().times(active);
    Tensor inRamp = atCut.times(FoldCell.CUT_SLOPE - 1).plus(active);
    Tensor onRamp = magnitudes.minus(ramps).sign().times(inRamp);
    // The slopes of |u| in t and in v, of t in v, and of the logarithm of the load in |u|.
    Tensor signs =
        fold.weights.spec().nonNegative() ? magnitudes.sign() : stack(it -> it.value().sign());
    Tensor steep = scaled(onRamp, fold.gains(Gain.LOG_SLOPE).exp().times(-1));
    Tensor aboveZero = stack(Layer::threshold).sign();
    Tensor inThreshold = steep.times(aboveZero);
    Tensor inValue = inRamp.minus(onRamp).minus(steep).times(signs);
    Tensor atPeak = Gradients.atLargest(magnitudes, stack(Layer::peak)).times(signs);
    Tensor throughPeak = scaled(atPeak, fold.gains(Gain.PEAK));
    Tensor perLoad = fold.gains(Gain.LOG_DAMPING).exp().over(stack(Layer::load).reshape(count));
    Tensor shares = kept.times(perLoad.reshape(kept.rows));
    Tensor codes = stack(Layer::code);
    Tensor hoyer = auxiliary.hoyerGradient(codes);

    // Each layer's gradients of |u|, of t, of v and of zS, and minus that of ‖u‖₁.
    Tensor[] outputs = new Tensor[count];
    Tensor[] limits = new Tensor[count];
    Tensor[] values = new Tensor[count];
    Tensor[] fedBack = new Tensor[count];
    Tensor[] masses = new Tensor[count];
    Tensor gradient = codeGradient;
    for (int layer = count - 1; layer >= 0; layer--) {
      Tensor output = gradient.times(fold.layers.get(layer).factor());
      masses[layer] = output.times(part(shares, layer)).rowSums();
      outputs[layer] = output.minus(masses[layer]);
      limits[layer] = outputs[layer].times(part(inThreshold, layer));
      Tensor value = outputs[layer].times(part(inValue, layer));
      if (layer == count - 1 && auxiliary.missWeight() > 0) {
        Tensor missed = part(active, layer).minus(1).times(gradient).times(-auxiliary.missWeight());
        value = value.plus(missed);
        limits[layer] = limits[layer].plus(missed.abs().times(part(aboveZero, layer)));
      }
      value = value.plus(part(throughPeak, layer).times(limits[layer].rowSums()));
      if (layer == 0) { // Its peak is also the scale of every layer's damping.
        Tensor loads = stack(masses).times(stack(it -> it.kept().rowSums())).reshape(count);
        Tensor scale = fold.layers.get(0).peak().plus(fold.minScale);
        value =
            value.plus(part(atPeak, 0).times(loads.columnSums().reshape(scale.rows).over(scale)));
        gains.put(Gain.LOG_DAMPING, loads.rowSums().times(-1));
      }
      values[layer] = plusTerm(value, values, layer + 1, Gain.MOMENTUM);
      if (layer > 0) {
        fedBack[layer] = values[layer].times(fold.gain(layer, Gain.FEEDBACK));
        gradient = fedBack[layer].timesTransposed(fold.weights.get("S"));
        gradient =
            plusTerm(
                plusTerm(gradient, values, layer, Gain.CODE), values, layer + 1, Gain.EARLIER_CODE);
        gradient = auxiliary.hoyerWeight() > 0 ? gradient.plus(part(hoyer, layer - 1)) : gradient;
      }
    }

    float[][] layerOfRow = new float[count][kept.rows];
    IntStream.range(0, kept.rows).forEach(row -> layerOfRow[row / codeGradient.rows][row] = 1);
    Tensor theta = Tensor.of(layerOfRow).product(stack(limits));
    gains.put(
        Gain.DRIVE, stackOf(layer -> dots(values[layer].flat(), fold.layers.get(layer).terms())));
    gains.put(Gain.FLOOR, theta.rowSums());
    gains.put(Gain.PEAK, sums(stackOf(layer -> limits[layer].rowSums()).times(stack(Layer::peak))));
    gains.put(Gain.LOG_SLOPE, sums(stack(outputs).times(onRamp).times(ramps)));
    gains.put(Gain.CUT, sums(stack(outputs).times(atCut)).times(-FoldCell.CUT_SLOPE));
    if (!fold.roots.isEmpty()) {
      gains.put(Gain.AGAINST, dots(stack(limits).reshape(count), fold.roots));
    }
    Tensor drive = fold.gains(Gain.DRIVE).transposedTimes(stack(values).reshape(count));
    Tensor recurrent =
        count == 1
            ? fold.weights.get("S").times(0)
            : codes
                .rows(0, codes.rows - codeGradient.rows)
                .transposedTimes(stack(Arrays.copyOfRange(fedBack, 1, count)));
    return List.of(drive.reshape(codeGradient.rows), recurrent, theta, gainTable());
  }

  private Tensor gainTable() {
    int width = Gain.count(fold.weights.spec());
    IntStream.Builder places = IntStream.builder();
    gains.forEach(
        (first, part) ->
            IntStream.range(0, part.size())
                .map(i -> i / part.columns * width + first.column + i % part.columns)
                .forEach(places));
    return Gradients.scattered(
            Tensor.join(List.copyOf(gains.values())), places.build(), count * width)
        .reshape(count);
  }

  /** Adds what comes back through a term of a layer's value, if there is such a layer. */
  private Tensor plusTerm(Tensor sum, Tensor[] values, int layer, Gain gain) {
    return layer == count ? sum : sum.plus(fold.gain(layer, gain).mix(List.of(values[layer])));
  }

  private static Tensor dots(Tensor rows, List<Tensor> terms) {
    return rows.timesTransposed(Tensor.join(terms).reshape(terms.size()));
  }

  private Tensor sums(Tensor stacked) {
    return stacked.reshape(count).rowSums();
  }

  private Tensor scaled(Tensor stacked, Tensor ofLayers) {
    return stacked.reshape(count).times(ofLayers).reshape(stacked.rows);
  }

  private Tensor part(Tensor stacked, int layer) {
    return stacked.reshape(count).rows(layer, layer + 1).reshape(stacked.rows / count);
  }

  private Tensor stack(Function<Layer, Tensor> quantity) {
    return stackOf(layer -> quantity.apply(fold.layers.get(layer)));
  }

  private Tensor stackOf(IntFunction<Tensor> ofLayer) {
    return stack(IntStream.range(0, count).mapToObj(ofLayer).toArray(Tensor[]::new));
  }

  private static Tensor stack(Tensor[] parts) {
    return Tensor.join(List.of(parts)).reshape(parts.length * parts[0].rows);
  }
}
