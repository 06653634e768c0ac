package io.sparsefold.encoder.internal.fold;

import static io.sparsefold.encoder.internal.nd4j.Ops.add;
import static io.sparsefold.encoder.internal.nd4j.Ops.addProduct;
import static io.sparsefold.encoder.internal.nd4j.Ops.columns;
import static io.sparsefold.encoder.internal.nd4j.Ops.divide;
import static io.sparsefold.encoder.internal.nd4j.Ops.empty;
import static io.sparsefold.encoder.internal.nd4j.Ops.exp;
import static io.sparsefold.encoder.internal.nd4j.Ops.largest;
import static io.sparsefold.encoder.internal.nd4j.Ops.like;
import static io.sparsefold.encoder.internal.nd4j.Ops.magnitude;
import static io.sparsefold.encoder.internal.nd4j.Ops.min;
import static io.sparsefold.encoder.internal.nd4j.Ops.multiply;
import static io.sparsefold.encoder.internal.nd4j.Ops.relu;
import static io.sparsefold.encoder.internal.nd4j.Ops.rows;
import static io.sparsefold.encoder.internal.nd4j.Ops.scale;
import static io.sparsefold.encoder.internal.nd4j.Ops.shift;
import static io.sparsefold.encoder.internal.nd4j.Ops.sign;
import static io.sparsefold.encoder.internal.nd4j.Ops.sqrtInPlace;
import static io.sparsefold.encoder.internal.nd4j.Ops.subtract;
import static io.sparsefold.encoder.internal.nd4j.Ops.zeros;

import io.sparsefold.encoder.internal.nd4j.Ops.Transpose;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.fold.FoldCell;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The equations of {@link FoldCell}, in few operations, since a GPU spends more on starting one
 * than on running it.
 *
 * <p>Each quantity is one matrix that stacks all the layers' batches, so that whatever does not
 * depend on the order of the layers is done once for them all. A layer's terms lie side by side in
 * the order of their gains, so that their weighted sum is one matrix product, and so is the
 * gradient of those gains.
 */
final class Nd4jFoldForward {
  final NetworkSpec spec;
  final ParameterBlocks weights;
  final @Nullable INDArray neighbors;
  final int layers;
  final int batch;
  private final int termCount;
  final INDArray gains;

  /** For each layer and two more, each term of the value as one long row. */
  private final INDArray terms;

  /** The roots of the votes against and for, each as one long row. */
  final INDArray roots;

  // One value for each layer.
  final INDArray slopes;
  final INDArray strengths;

  /** Each layer's gain on the peak, repeated for each atom. */
  final INDArray peakGains;

  // One value for each layer and row. A load is the scale over the damping.
  final INDArray peaks;
  final INDArray loads;

  // One value for each layer, row and atom: |v|, t, r, |u|, and the factor from |u| to z.
  final INDArray magnitudes;
  final INDArray thresholds;
  final INDArray ramps;
  final INDArray kept;
  final INDArray factors;

  final INDArray rowScales;

  Nd4jFoldForward(
      NetworkSpec spec, ParameterBlocks weights, int batch, @Nullable INDArray neighbors) {
    this.spec = spec;
    this.weights = weights;
    this.neighbors = neighbors;
    this.layers = spec.layers();
    this.batch = batch;
    termCount = (neighbors == null ? Gain.MOMENTUM : Gain.MEAN).column + 1;
    gains = weights.get("gains");
    long stacked = (long) layers * batch;
    long values = (long) batch * spec.atoms();
    terms = zeros(gains, (layers + 2L) * termCount, values);
    roots = empty(gains, 2, values);
    slopes = exp(column(gains, Gain.LOG_SLOPE));
    strengths = exp(column(gains, Gain.LOG_DAMPING));
    peakGains = forEachAtom(column(gains, Gain.PEAK));
    peaks = empty(gains, stacked, 1);
    loads = zeros(gains, stacked, 1);
    thresholds = zeros(gains, stacked, spec.atoms());
    magnitudes = like(thresholds);
    ramps = like(thresholds);
    kept = like(thresholds);
    factors = like(thresholds);
    rowScales = empty(gains, batch, 1);
  }

  /** The codes for xW. */
  INDArray run(INDArray drive) {
    addConstantParts(drive);
    INDArray strengthRows = forEachAtom(strengths);
    for (int layer = 0; layer < layers; layer++) {
      if (layer > 0) {
        addProduct(
            1,
            term(layer, Gain.CODE),
            weights.get("S"),
            Transpose.NONE,
            term(layer, Gain.FEEDBACK));
      }
      INDArray value = term(layer + 1, Gain.MOMENTUM);
      addProduct(1, termGains(gains, layer), termsOf(layer), Transpose.NONE, flat(value));
      INDArray shrunk = shrink(layer, value);
      if (layer == 0) {
        shift(of(peaks, 0), FoldCell.MIN_SCALE, rowScales);
        add(byLayer(loads), flat(rowScales), byLayer(loads));
      }
      INDArray load =
          addProduct(1, shrunk, row(strengthRows, layer), Transpose.RIGHT, of(loads, layer));
      INDArray factor = sign(value, of(factors, layer));
      multiply(factor, divide(rowScales, load, like(load)), factor);
      INDArray codes = multiply(shrunk, factor, term(layer + 1, Gain.CODE));
      if (layer + 2 < layers) {
        addTo(term(layer + 2, Gain.EARLIER_CODE), codes);
      }
    }
    return term(layers, Gain.CODE);
  }

  /** Gives every layer the terms and the parts of the threshold that no earlier layer changes. */
  private void addConstantParts(INDArray drive) {
    addTo(termOfEachLayer(Gain.DRIVE), flat(drive));
    INDArray own = add(weights.get("theta"), column(gains, Gain.FLOOR), like(weights.get("theta")));
    addTo(thresholds.reshape(layers, batch, spec.atoms()), own.reshape(layers, 1, spec.atoms()));
    if (neighbors != null) {
      INDArray votes = columns(neighbors, 0, spec.atoms());
      INDArray against = relu(votes, row(roots, 0).reshape(drive.shape()));
      subtract(against, votes, row(roots, 1).reshape(drive.shape()));
      addProduct(1, voteGains(gains), sqrtInPlace(roots), Transpose.NONE, byLayer(thresholds));
      INDArray mean = scale(columns(neighbors, spec.atoms(), 2L * spec.atoms()), 1, like(drive));
      addTo(termOfEachLayer(Gain.MEAN), flat(mean));
    }
  }

  /** A layer's |u|. */
  private INDArray shrink(int layer, INDArray value) {
    INDArray magnitude = magnitude(value, spec.nonNegative(), of(magnitudes, layer));
    INDArray peak = largest(magnitude, 1, of(peaks, layer));
    INDArray threshold =
        addProduct(1, peak, row(peakGains, layer), Transpose.NONE, of(thresholds, layer));
    INDArray ramp = subtract(magnitude, relu(threshold, threshold), of(ramps, layer));
    min(multiply(ramp, row(slopes, layer), ramp), magnitude, ramp);
    INDArray shrunk = subtract(ramp, gain(layer, Gain.CUT), of(kept, layer));
    min(scale(shrunk, FoldCell.CUT_SLOPE, shrunk), ramp, shrunk);
    return relu(shrunk, shrunk);
  }

  static INDArray addTo(INDArray target, INDArray term) {
    return add(target, term, target);
  }

  private INDArray forEachAtom(INDArray ofLayers) {
    return addTo(zeros(ofLayers, layers, spec.atoms()), ofLayers);
  }

  // The rest are views, which cost no operation.

  INDArray of(INDArray stacked, int layer) {
    return rows(stacked, (long) layer * batch, (layer + 1L) * batch);
  }

  INDArray byLayer(INDArray stacked) {
    return stacked.reshape(layers, stacked.length() / layers);
  }

  INDArray termsOf(int layer) {
    return rows(terms, (long) layer * termCount, (layer + 1L) * termCount);
  }

  INDArray term(int layer, Gain gain) {
    return row(terms, layer * termCount + gain.column).reshape(batch, spec.atoms());
  }

  private INDArray termOfEachLayer(Gain gain) {
    long length = terms.size(1);
    INDArray sideBySide = rows(terms.reshape(layers + 2L, termCount * length), 0, layers);
    return columns(sideBySide, gain.column * length, (gain.column + 1) * length);
  }

  INDArray gain(int layer, Gain gain) {
    return column(row(gains, layer), gain);
  }

  INDArray termGains(INDArray table, int layer) {
    return columns(row(table, layer), 0, termCount);
  }

  static INDArray voteGains(INDArray table) {
    return columns(table, Gain.AGAINST.column, Gain.FOR.column + 1L);
  }

  static INDArray column(INDArray table, Gain gain) {
    return columns(table, gain.column, gain.column + 1L);
  }

  static INDArray row(INDArray matrix, int row) {
    return rows(matrix, row, row + 1L);
  }

  static INDArray flat(INDArray contiguous) {
    return contiguous.reshape(1, contiguous.length());
  }
}
