package io.sparsefold.encoder.internal.fold;

import static io.sparsefold.encoder.internal.fold.Nd4jFoldForward.addTo;
import static io.sparsefold.encoder.internal.fold.Nd4jFoldForward.column;
import static io.sparsefold.encoder.internal.fold.Nd4jFoldForward.flat;
import static io.sparsefold.encoder.internal.fold.Nd4jFoldForward.row;
import static io.sparsefold.encoder.internal.fold.Nd4jFoldForward.voteGains;
import static io.sparsefold.encoder.internal.nd4j.Ops.addProduct;
import static io.sparsefold.encoder.internal.nd4j.Ops.divide;
import static io.sparsefold.encoder.internal.nd4j.Ops.empty;
import static io.sparsefold.encoder.internal.nd4j.Ops.like;
import static io.sparsefold.encoder.internal.nd4j.Ops.magnitude;
import static io.sparsefold.encoder.internal.nd4j.Ops.multiply;
import static io.sparsefold.encoder.internal.nd4j.Ops.product;
import static io.sparsefold.encoder.internal.nd4j.Ops.rows;
import static io.sparsefold.encoder.internal.nd4j.Ops.scale;
import static io.sparsefold.encoder.internal.nd4j.Ops.shift;
import static io.sparsefold.encoder.internal.nd4j.Ops.sign;
import static io.sparsefold.encoder.internal.nd4j.Ops.subtract;
import static io.sparsefold.encoder.internal.nd4j.Ops.sum;
import static io.sparsefold.encoder.internal.nd4j.Ops.zeros;

import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.nd4j.Ops.Transpose;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.fold.FoldCell;
import io.sparsefold.models.internal.fold.Gain;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The backward pass through an {@link Nd4jFoldForward}. Its matrices start as local derivatives,
 * and become gradients layer by layer.
 */
final class Nd4jFoldBackward {
  private final Nd4jFoldForward forward;
  private final AuxiliaryLoss auxiliary;
  private final int layers;
  private final INDArray kept;
  private final INDArray codeGradient;
  private final ParameterBlocks gradients;
  private final INDArray gainGradients;

  /** The gradient of z, and then that of |u|. */
  private final INDArray outputs;

  // Where |u| is above zero, where the cut sets it, and its slope in r where r is on the ramp.
  private final INDArray active;
  private final INDArray atCut;
  private final INDArray onRamp;

  // The derivatives of |u| in v and in t, of the peak in v, and of the log of the load in |u|.
  private final INDArray values;
  private final INDArray limits;
  private final INDArray atPeak;
  private final INDArray shares;

  /** For each layer and row, minus the gradient of ‖u‖₁ through the damping. */
  private final INDArray masses;

  Nd4jFoldBackward(
      Nd4jFoldForward forward,
      AuxiliaryLoss auxiliary,
      INDArray codeGradient,
      ParameterBlocks gradients) {
    this.forward = forward;
    this.auxiliary = auxiliary;
    this.layers = forward.layers;
    this.kept = forward.kept;
    this.codeGradient = codeGradient;
    this.gradients = gradients;
    this.gainGradients = gradients.get("gains");
    outputs = zeros(kept, kept.shape());
    active = sign(kept, like(kept));
    atCut = subtract(forward.ramps, kept, like(kept));
    onRamp = subtract(forward.magnitudes, forward.ramps, like(kept));
    values = like(kept);
    limits = like(kept);
    atPeak = subtract(forward.magnitudes, forward.peaks, like(kept));
    shares = like(kept);
    masses = like(forward.peaks);
  }

  INDArray run() {
    localDerivatives();
    int inner = (layers - 1) * forward.batch;
    if (inner > 0 && auxiliary.hoyerWeight() > 0) {
      INDArray codes = multiply(kept, forward.factors, like(kept));
      auxiliary.hoyerGradient(rows(codes, 0, inner), rows(outputs, 0, inner));
    }
    addTo(of(outputs, layers - 1), codeGradient);
    for (int layer = layers - 1; layer >= 0; layer--) {
      throughActivation(layer);
      throughTerms(layer);
    }
    activationGradients();
    return product(column(forward.gains, Gain.DRIVE), forward.byLayer(values), Transpose.LEFT)
        .reshape(codeGradient.shape());
  }

  private void localDerivatives() {
    INDArray signs = sign(forward.factors, like(kept));
    multiply(sign(atCut, atCut), active, atCut);
    addTo(scale(atCut, FoldCell.CUT_SLOPE - 1, values), active);
    multiply(sign(onRamp, onRamp), values, onRamp);
    multiply(
        forward.byLayer(onRamp),
        scale(forward.slopes, -1, like(forward.slopes)),
        forward.byLayer(limits));
    multiply(subtract(subtract(values, onRamp, values), limits, values), signs, values);
    multiply(limits, sign(forward.thresholds, shares), limits);
    shift(sign(atPeak, atPeak), 1, atPeak);
    multiply(divide(atPeak, sum(atPeak, 1, like(forward.peaks)), atPeak), signs, atPeak);
    INDArray perLoad =
        divide(
            forward.strengths,
            forward.byLayer(forward.loads),
            like(forward.byLayer(forward.loads)));
    multiply(kept, perLoad.reshape(forward.loads.shape()), shares);
  }

  private void throughActivation(int layer) {
    INDArray output = multiplyBy(of(outputs, layer), of(forward.factors, layer));
    subtract(output, sum(multiplyBy(of(shares, layer), output), 1, of(masses, layer)), output);
    INDArray value = multiplyBy(of(values, layer), output);
    INDArray limit = multiplyBy(of(limits, layer), output);
    if (layer == layers - 1 && auxiliary.missWeight() > 0) {
      INDArray missed = shift(of(active, layer), -1, like(output));
      addTo(value, scale(multiplyBy(missed, codeGradient), -auxiliary.missWeight(), missed));
      multiplyBy(missed, sign(of(forward.thresholds, layer), like(output)));
      addTo(limit, magnitude(missed, false, missed));
    }
    INDArray peak = product(limit, row(forward.peakGains, layer), Transpose.RIGHT);
    if (layer == 0) {
      INDArray logGradients =
          forward.byLayer(multiplyBy(masses, sum(kept, 1, like(forward.peaks))));
      INDArray ofRows =
          sum(logGradients, 0, empty(peak, 1, forward.batch)).reshape(forward.batch, 1);
      addTo(peak, divide(ofRows, forward.rowScales, ofRows));
      sum(scale(logGradients, -1, logGradients), 1, column(gainGradients, Gain.LOG_DAMPING));
    }
    addTo(value, multiplyBy(of(atPeak, layer), peak));
  }

  private void throughTerms(int layer) {
    INDArray value = of(values, layer);
    if (layer + 1 < layers) {
      addScaled(forward.gain(layer + 1, Gain.MOMENTUM), of(values, layer + 1), value);
    }
    addProduct(
        1,
        flat(value),
        forward.termsOf(layer),
        Transpose.RIGHT,
        forward.termGains(gainGradients, layer));
    if (layer > 0) {
      INDArray fedBack = multiply(value, forward.gain(layer, Gain.FEEDBACK), of(shares, layer));
      addProduct(1, forward.term(layer, Gain.CODE), fedBack, Transpose.LEFT, gradients.get("S"));
      addProduct(1, fedBack, forward.weights.get("S"), Transpose.RIGHT, of(outputs, layer - 1));
      addScaled(forward.gain(layer, Gain.CODE), value, of(outputs, layer - 1));
    }
    if (layer > 1) {
      addScaled(forward.gain(layer, Gain.EARLIER_CODE), value, of(outputs, layer - 2));
    }
  }

  /** The gradients of θ and of the gains in the activation, for all layers at once. */
  private void activationGradients() {
    INDArray theta = gradients.get("theta");
    sum(
        limits.reshape(layers, forward.batch, forward.spec.atoms()),
        1,
        theta.reshape(layers, 1, forward.spec.atoms()));
    sum(theta, 1, column(gainGradients, Gain.FLOOR));
    if (forward.neighbors != null) {
      addProduct(
          1, forward.byLayer(limits), forward.roots, Transpose.RIGHT, voteGains(gainGradients));
    }
    sumInto(Gain.PEAK, multiplyBy(limits, forward.peaks));
    sumInto(Gain.LOG_SLOPE, multiplyBy(multiplyBy(onRamp, outputs), forward.ramps));
    sumInto(Gain.CUT, scale(multiplyBy(atCut, outputs), -FoldCell.CUT_SLOPE, atCut));
  }

  private void sumInto(Gain gain, INDArray stacked) {
    sum(forward.byLayer(stacked), 1, column(gainGradients, gain));
  }

  private INDArray of(INDArray stacked, int layer) {
    return forward.of(stacked, layer);
  }

  private static INDArray multiplyBy(INDArray target, INDArray factor) {
    return multiply(target, factor, target);
  }

  private static void addScaled(INDArray factor, INDArray term, INDArray target) {
    addProduct(1, factor, flat(term), Transpose.NONE, flat(target));
  }
}
