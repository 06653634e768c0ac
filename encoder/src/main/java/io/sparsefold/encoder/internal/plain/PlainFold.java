package io.sparsefold.encoder.internal.plain;

import static io.sparsefold.encoder.internal.plain.PlainCell.isPositive;
import static io.sparsefold.encoder.internal.plain.PlainCell.magnitude;
import static io.sparsefold.encoder.internal.plain.PlainCell.positivePart;

import io.sparsefold.models.internal.runtime.Gain;
import io.sparsefold.models.internal.runtime.Layout;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.ops.transforms.Transforms;

/** The equations of {@link io.sparsefold.models.internal.runtime.FoldCell}, and their adjoint. */
final class PlainFold implements PlainCell {
  /** What one layer computed. Terms are the arrays that each gain multiplies. */
  private record Step(
      Map<Gain, INDArray> valueTerms,
      Map<Gain, INDArray> thresholdTerms,
      INDArray value,
      INDArray threshold,
      INDArray codes) {}

  private final Layout layout;
  private final Blocks weights;
  private final double[][] gains;
  private final INDArray against;
  private final INDArray inFavor;
  private final INDArray mean;
  private final List<Step> steps = new ArrayList<>();

  PlainFold(Layout layout, Blocks weights, INDArray votes, INDArray mean) {
    this.layout = layout;
    this.weights = weights;
    this.gains = weights.get("gains").toDoubleMatrix();
    this.against = Transforms.sqrt(positivePart(votes), false);
    this.inFavor = Transforms.sqrt(positivePart(votes.neg()), false);
    this.mean = mean;
  }

  @Override
  public INDArray forward(INDArray drive) {
    INDArray codes = Nd4j.zerosLike(drive);
    INDArray earlierCodes = codes;
    INDArray value = codes;
    INDArray ones = Nd4j.onesLike(drive);
    for (int layer = 0; layer < layout.layers(); layer++) {
      Map<Gain, INDArray> valueTerms = new EnumMap<>(Gain.class);
      valueTerms.put(Gain.DRIVE, drive);
      valueTerms.put(Gain.FEEDBACK, codes.mmul(weights.get("S")));
      valueTerms.put(Gain.CODE, codes);
      valueTerms.put(Gain.EARLIER_CODE, earlierCodes);
      valueTerms.put(Gain.MOMENTUM, value);
      valueTerms.put(Gain.MEAN, mean);
      value = sum(layer, valueTerms);

      INDArray magnitude = magnitude(value, layout.nonNegative());
      Map<Gain, INDArray> thresholdTerms = new EnumMap<>(Gain.class);
      thresholdTerms.put(Gain.FLOOR, ones);
      thresholdTerms.put(Gain.PEAK, ones.mulColumnVector(magnitude.max(true, 1)));
      thresholdTerms.put(Gain.AGAINST, against);
      thresholdTerms.put(Gain.FOR, inFavor);
      INDArray own = weights.get("theta").getRow(layer, true);
      INDArray threshold = positivePart(sum(layer, thresholdTerms).addiRowVector(own));

      INDArray ramp = positivePart(magnitude.sub(threshold)).muli(slope(layer));
      earlierCodes = codes;
      codes = Transforms.min(magnitude, ramp, true).muli(Transforms.sign(value, true));
      steps.add(new Step(valueTerms, thresholdTerms, value, threshold, codes));
    }
    return codes;
  }

  @Override
  public INDArray backward(INDArray codeGradient, Blocks gradients) {
    INDArray driveGradient = Nd4j.zerosLike(codeGradient);
    INDArray fromLater = Nd4j.zerosLike(codeGradient);
    INDArray valueGradient = fromLater;
    INDArray gradient = codeGradient;
    for (int layer = layout.layers() - 1; layer >= 0; layer--) {
      INDArray throughValue = throughActivation(layer, gradient, gradients).addi(valueGradient);
      addGainGradients(layer, steps.get(layer).valueTerms(), throughValue, gradients);
      driveGradient.addi(throughValue.mul(gain(layer, Gain.DRIVE)));
      if (layer > 0) {
        INDArray fedBack = throughValue.mul(gain(layer, Gain.FEEDBACK));
        gradients.get("S").addi(steps.get(layer - 1).codes().transpose().mmul(fedBack));
        gradient = throughValue.mul(gain(layer, Gain.CODE)).addi(fromLater);
        gradient.addi(fedBack.mmul(weights.get("S").transpose()));
        fromLater = throughValue.mul(gain(layer, Gain.EARLIER_CODE));
        valueGradient = throughValue.mul(gain(layer, Gain.MOMENTUM));
      }
    }
    return driveGradient;
  }

  private INDArray throughActivation(int layer, INDArray codeGradient, Blocks gradients) {
    Step step = steps.get(layer);
    INDArray signs = Transforms.sign(step.value(), true);
    INDArray magnitude = magnitude(step.value(), layout.nonNegative());
    INDArray ramp = positivePart(magnitude.sub(step.threshold())).muli(slope(layer));
    INDArray passed = codeGradient.mul(signs).muli(isPositive(ramp));
    INDArray onRamp = passed.mul(isPositive(magnitude.sub(ramp)));
    gradients.addSum("gains", layer, Gain.LOG_SLOPE.column, onRamp.mul(ramp));

    INDArray thresholdGradient = onRamp.mul(-slope(layer)).muli(isPositive(step.threshold()));
    gradients.get("theta").getRow(layer, true).addi(thresholdGradient.sum(true, 0));
    addGainGradients(layer, step.thresholdTerms(), thresholdGradient, gradients);

    INDArray atPeak = isPositive(magnitude.rsubColumnVector(magnitude.max(true, 1))).rsubi(1);
    INDArray peakGradient = thresholdGradient.sum(true, 1).muli(gain(layer, Gain.PEAK));
    atPeak.muliColumnVector(peakGradient.divi(atPeak.sum(true, 1)));
    return passed.addi(onRamp.mul(slope(layer) - 1)).addi(atPeak).muli(signs);
  }

  private INDArray sum(int layer, Map<Gain, INDArray> terms) {
    return terms.entrySet().stream()
        .map(term -> term.getValue().mul(gain(layer, term.getKey())))
        .reduce(INDArray::addi)
        .orElseThrow();
  }

  private static void addGainGradients(
      int layer, Map<Gain, INDArray> terms, INDArray gradient, Blocks gradients) {
    terms.forEach(
        (gain, term) -> gradients.addSum("gains", layer, gain.column, gradient.mul(term)));
  }

  private double gain(int layer, Gain gain) {
    return gains[layer][gain.column];
  }

  private double slope(int layer) {
    return Math.exp(gain(layer, Gain.LOG_SLOPE));
  }
}
