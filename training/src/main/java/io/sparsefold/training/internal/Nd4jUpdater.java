package io.sparsefold.training.internal;

import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.training.Optimizer;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.GradientUpdater;
import org.nd4j.linalg.learning.config.IUpdater;
import org.nd4j.linalg.learning.config.Sgd;

/** An {@link UpdateRule} on ND4J's device, around Deeplearning4j's own updaters. */
final class Nd4jUpdater {
  private final UpdateRule rule;
  private final INDArray gradient;
  private final ParameterBlocks blocks;
  private final INDArray stepSizes;
  private final @Nullable INDArray tiedAtoms;
  private final INDArray state;
  private final INDArray meanNorm;
  private final IUpdater config;
  private final GradientUpdater<?> updater;

  /** An updater of this flat gradient that has taken no step. */
  Nd4jUpdater(UpdateRule rule, INDArray gradient) {
    long size = gradient.length();
    this.rule = rule;
    this.gradient = gradient;
    this.blocks = ParameterBlocks.of(rule.stepSizes().spec(), gradient);
    this.stepSizes = Nd4j.createFromArray(rule.stepSizes().values());
    this.tiedAtoms =
        rule.tiedAtoms() == null ? null : Nd4j.createFromArray(rule.tiedAtoms().array());
    this.state = Ops.zeros(gradient, 1, 2 * size + 1);
    this.meanNorm = Ops.columns(state, 2 * size, 2 * size + 1);
    this.config =
        switch (rule.optimizer()) {
          case SGD -> new Sgd();
          case ADAM ->
              new org.nd4j.linalg.learning.config.Adam(0, Adam.BETA1, Adam.BETA2, Adam.EPSILON);
        };
    long used = config.stateSize(size);
    this.updater = config.instantiate(used == 0 ? null : Ops.columns(state, 0, used), false);
  }

  /** The running means, laid out as the fused backend has them. */
  INDArray state() {
    return state;
  }

  /** Replaces a gradient that was summed over so many rows with the step to subtract. */
  void update(int rows, long stepsTaken, double learningRate) {
    int iteration = (int) Math.min(stepsTaken, Integer.MAX_VALUE - 1);
    if (rule.optimizer() == Optimizer.SGD) {
      config.setLrAndSchedule(learningRate / rows, null);
      updater.applyUpdater(gradient, iteration, 0);
      return;
    }
    if (tiedAtoms != null) {
      Ops.addProduct(-1, blocks.get("S"), tiedAtoms, Ops.Transpose.LEFT, blocks.get("W"));
    }
    clip(Ops.scale(gradient, 1 / (rows * rule.energy()), gradient));
    config.setLrAndSchedule(learningRate, null);
    updater.applyUpdater(gradient, iteration, 0);
    Ops.multiply(gradient, stepSizes, gradient);
    if (tiedAtoms != null) {
      Ops.addProduct(-1, tiedAtoms, blocks.get("W"), Ops.Transpose.RIGHT, blocks.get("S"));
    }
  }

  /** Adaptive gradient-norm clipping, without a branch that would have to read the norm. */
  private void clip(INDArray values) {
    INDArray norm = Ops.sqrtInPlace(Ops.dot(values, values));
    INDArray unknown =
        Ops.subtract(Ops.constant(norm, UpdateRule.MIN_NORM), meanNorm, Ops.like(norm));
    Ops.addProduct(1, Ops.positive(unknown, unknown), norm, Ops.Transpose.NONE, meanNorm);
    INDArray allowed = Ops.scale(meanNorm, UpdateRule.MAX_NORM, Ops.like(norm));
    Ops.min(allowed, norm, allowed);
    Ops.scale(meanNorm, UpdateRule.NORM_DECAY, meanNorm);
    Ops.add(meanNorm, Ops.scale(allowed, UpdateRule.NORM_RATE, unknown), meanNorm);
    Ops.divide(allowed, Ops.shift(norm, Float.MIN_NORMAL, norm), allowed);
    Ops.multiply(values, allowed.reshape(1), values);
  }
}
