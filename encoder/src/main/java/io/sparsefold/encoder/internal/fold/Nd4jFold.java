package io.sparsefold.encoder.internal.fold;

import static io.sparsefold.encoder.internal.nd4j.Nd4jCell.isPositive;
import static io.sparsefold.encoder.internal.nd4j.Nd4jCell.magnitude;
import static io.sparsefold.encoder.internal.nd4j.Nd4jCell.positivePart;

import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.nd4j.Nd4jCell;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.fold.FoldCell;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;
import org.nd4j.linalg.ops.transforms.Transforms;

/** The equations of {@link FoldCell}, and their adjoint. */
final class Nd4jFold implements Nd4jCell {
  /** What one layer computed. Terms are the arrays that each gain multiplies. */
  private record Step(
      Map<Gain, INDArray> valueTerms,
      Map<Gain, INDArray> thresholdTerms,
      INDArray value,
      INDArray threshold,
      INDArray ramp,
      INDArray kept,
      INDArray damping,
      INDArray codes) {}

  private final NetworkSpec spec;
  private final ParameterBlocks weights;
  private final double[][] gains;
  private final INDArray against;
  private final INDArray inFavor;
  private final INDArray mean;
  private final AuxiliaryLoss auxiliary;
  private final List<Step> steps = new ArrayList<>();

  Nd4jFold(
      NetworkSpec spec,
      ParameterBlocks weights,
      @Nullable INDArray neighbors,
      AuxiliaryLoss auxiliary) {
    INDArray zeros = Nd4j.zeros(weights.get("S").dataType(), 1, 2L * spec.atoms());
    INDArray second = neighbors != null ? neighbors : zeros;
    INDArray votes =
        second.get(NDArrayIndex.all(), NDArrayIndex.interval(0, spec.atoms())).dup('c');
    INDArray mean =
        second
            .get(NDArrayIndex.all(), NDArrayIndex.interval(spec.atoms(), 2 * spec.atoms()))
            .dup('c');
    this.spec = spec;
    this.weights = weights;
    this.gains = weights.get("gains").toDoubleMatrix();
    this.against = Transforms.sqrt(positivePart(votes), false);
    this.inFavor = Transforms.sqrt(positivePart(votes.neg()), false);
    this.mean = mean;
    this.auxiliary = auxiliary;
  }

  @Override
  public INDArray forward(INDArray drive) {
    INDArray codes = Nd4j.zerosLike(drive);
    INDArray earlierCodes = codes;
    INDArray value = codes;
    INDArray ones = Nd4j.onesLike(drive);
    for (int layer = 0; layer < spec.layers(); layer++) {
      Map<Gain, INDArray> valueTerms = new EnumMap<>(Gain.class);
      valueTerms.put(Gain.DRIVE, drive);
      valueTerms.put(Gain.FEEDBACK, codes.mmul(weights.get("S")));
      valueTerms.put(Gain.CODE, codes);
      valueTerms.put(Gain.EARLIER_CODE, earlierCodes);
      valueTerms.put(Gain.MOMENTUM, value);

      if (spec.neighbors()) {
        valueTerms.put(Gain.MEAN, mean);
      }
      value = sum(layer, valueTerms);

      INDArray magnitude = magnitude(value, spec.nonNegative());
      Map<Gain, INDArray> thresholdTerms = new EnumMap<>(Gain.class);
      thresholdTerms.put(Gain.FLOOR, ones);
      thresholdTerms.put(Gain.PEAK, ones.mulColumnVector(magnitude.max(true, 1)));
      if (spec.neighbors()) {
        thresholdTerms.put(Gain.AGAINST, against);
        thresholdTerms.put(Gain.FOR, inFavor);
      }
      INDArray own = weights.get("theta").getRow(layer, true);
      INDArray threshold = positivePart(sum(layer, thresholdTerms).addiRowVector(own));

      INDArray sloped = positivePart(magnitude.sub(threshold)).muli(slope(layer));
      INDArray ramp = Transforms.min(magnitude, sloped, true);
      INDArray steep = positivePart(ramp.sub(gain(layer, Gain.CUT))).muli(FoldCell.CUT_SLOPE);
      INDArray kept = Transforms.min(ramp, steep, true);

      INDArray scale = scale(layer == 0 ? value : steps.get(0).value());
      INDArray load = kept.sum(true, 1).muli(Math.exp(gain(layer, Gain.LOG_DAMPING)));
      INDArray damping = scale.div(load.addi(scale));
      earlierCodes = codes;
      codes = kept.mulColumnVector(damping).muli(Transforms.sign(value, true));
      steps.add(new Step(valueTerms, thresholdTerms, value, threshold, ramp, kept, damping, codes));
    }
    return codes;
  }

  @Override
  public INDArray backward(INDArray codeGradient, ParameterBlocks gradients) {
    INDArray driveGradient = Nd4j.zerosLike(codeGradient);
    INDArray fromLater = Nd4j.zerosLike(codeGradient);
    INDArray valueGradient = fromLater;
    INDArray scaleGradient = Nd4j.zerosLike(steps.get(0).damping());
    INDArray noMisses = Nd4j.zerosLike(codeGradient);
    INDArray gradient = codeGradient;
    for (int layer = spec.layers() - 1; layer >= 0; layer--) {
      INDArray keptGradient = throughDamping(layer, gradient, scaleGradient, gradients);
      INDArray missed = layer == spec.layers() - 1 ? missGradient(codeGradient) : noMisses;
      INDArray throughValue =
          throughActivation(layer, keptGradient, missed, scaleGradient, gradients)
              .addi(valueGradient);
      addGainGradients(layer, steps.get(layer).valueTerms(), throughValue, gradients);
      driveGradient.addi(throughValue.mul(gain(layer, Gain.DRIVE)));
      if (layer > 0) {
        INDArray fedBack = throughValue.mul(gain(layer, Gain.FEEDBACK));
        gradients.get("S").addi(steps.get(layer - 1).codes().transpose().mmul(fedBack));
        gradient = throughValue.mul(gain(layer, Gain.CODE)).addi(fromLater);
        gradient.addi(fedBack.mmul(weights.get("S").transpose()));
        gradient.addi(hoyerGradient(steps.get(layer - 1).codes()));
        fromLater = throughValue.mul(gain(layer, Gain.EARLIER_CODE));
        valueGradient = throughValue.mul(gain(layer, Gain.MOMENTUM));
      }
    }
    return driveGradient;
  }

  private INDArray missGradient(INDArray codeGradient) {
    INDArray absent = isPositive(steps.get(spec.layers() - 1).kept()).rsubi(1);
    return absent.muli(codeGradient).muli(auxiliary.missWeight());
  }

  private INDArray hoyerGradient(INDArray codes) {
    INDArray mass = Transforms.abs(codes, true).sum(true, 1);
    INDArray ratio = mass.div(codes.mul(codes).sum(true, 1).addi(Float.MIN_NORMAL));
    INDArray factor = isPositive(mass.mul(ratio).subi(auxiliary.hinge())).muli(ratio);
    return Transforms.sign(codes, true)
        .subi(codes.mulColumnVector(ratio))
        .muliColumnVector(factor.muli(2 * auxiliary.hoyerWeight()));
  }

  /** Adds to the scale's gradient, and returns the gradient of the kept magnitudes. */
  private INDArray throughDamping(
      int layer, INDArray codeGradient, INDArray scaleGradient, ParameterBlocks gradients) {
    Step step = steps.get(layer);
    INDArray logGradient = codeGradient.mul(step.codes()).sum(true, 1).muli(step.damping().sub(1));
    gradients.addSum("gains", layer, Gain.LOG_DAMPING.column, logGradient);
    scaleGradient.subi(logGradient.div(scale(steps.get(0).value())));
    return codeGradient
        .mul(Transforms.sign(step.value(), true))
        .muliColumnVector(step.damping())
        .addiColumnVector(logGradient.div(step.kept().sum(true, 1).addi(Float.MIN_NORMAL)))
        .muli(isPositive(step.kept()));
  }

  private INDArray throughActivation(
      int layer,
      INDArray keptGradient,
      INDArray missed,
      INDArray scaleGradient,
      ParameterBlocks gradients) {
    Step step = steps.get(layer);
    INDArray atCut = keptGradient.mul(isPositive(step.ramp().sub(step.kept())));
    gradients.addSum("gains", layer, Gain.CUT.column, atCut.mul(-FoldCell.CUT_SLOPE));
    INDArray passed = keptGradient.add(atCut.mul(FoldCell.CUT_SLOPE - 1));

    INDArray magnitude = magnitude(step.value(), spec.nonNegative());
    INDArray onRamp = passed.mul(isPositive(magnitude.sub(step.ramp())));
    gradients.addSum("gains", layer, Gain.LOG_SLOPE.column, onRamp.mul(step.ramp()));

    INDArray thresholdGradient =
        onRamp
            .mul(-slope(layer))
            .addi(Transforms.abs(missed, true))
            .muli(isPositive(step.threshold()));
    gradients.get("theta").getRow(layer, true).addi(thresholdGradient.sum(true, 0));
    addGainGradients(layer, step.thresholdTerms(), thresholdGradient, gradients);

    INDArray atPeak = isPositive(magnitude.rsubColumnVector(magnitude.max(true, 1))).rsubi(1);
    INDArray peakGradient = thresholdGradient.sum(true, 1).muli(gain(layer, Gain.PEAK));
    if (layer == 0) {
      peakGradient.addi(scaleGradient);
    }
    atPeak.muliColumnVector(peakGradient.divi(atPeak.sum(true, 1)));
    return passed
        .addi(onRamp.mul(slope(layer) - 1))
        .addi(atPeak)
        .muli(Transforms.sign(step.value(), true))
        .addi(missed);
  }

  private INDArray scale(INDArray firstValue) {
    return magnitude(firstValue, spec.nonNegative()).max(true, 1).addi(FoldCell.MIN_SCALE);
  }

  private INDArray sum(int layer, Map<Gain, INDArray> terms) {
    return terms.entrySet().stream()
        .map(term -> term.getValue().mul(gain(layer, term.getKey())))
        .reduce(INDArray::addi)
        .orElseThrow();
  }

  private static void addGainGradients(
      int layer, Map<Gain, INDArray> terms, INDArray gradient, ParameterBlocks gradients) {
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
