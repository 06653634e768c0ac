package io.sparsefold.encoder.internal.fold;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.fused.FusedBackward;
import io.sparsefold.models.internal.fold.FoldCell;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import java.util.Arrays;

/** The backward pass of the equations of {@link FoldCell}. */
final class FoldBackward extends FusedBackward {
  private final int gains = Gain.count(spec);

  private final AuxiliaryLoss auxiliary;

  /** The gradient of the current row's scale, from the layers that are done. */
  private float scaleGradient;

  /** The gradient of the part of the current layer's threshold that all atoms share. */
  private float shiftGradient;

  private final float[] correction = new float[stride];
  private final int[] wrongAtoms = new int[stride];
  private final float[] wrongGradients = new float[stride];

  FoldBackward(UnrolledNetwork network, AuxiliaryLoss auxiliary) {
    super(network);
    this.auxiliary = auxiliary;
  }

  @Override
  public void addMisses(ForwardTrace trace, float[] outputGradient) {
    if (auxiliary.missWeight() == 0) {
      return;
    }
    int layer = spec.layers() - 1;
    LayerActivation activation = trace.activation(layer);
    int count = Kernels.nonzeros(outputGradient, spec.atoms(), wrongAtoms, wrongGradients);
    for (int i = 0; i < count; i++) {
      int atom = wrongAtoms[i];
      if (Arrays.binarySearch(activation.atoms, 0, activation.count, atom) < 0) {
        float gradient = auxiliary.missWeight() * wrongGradients[i];
        valueGradient[atom] += gradient;
        if (((FoldCell) network.cell()).threshold(layer, atom, trace) > 0) {
          throughThreshold(layer, atom, Math.abs(gradient), trace.neighborhood);
        }
      }
    }
  }

  @Override
  public void back(int layer, float[] drive, ForwardTrace trace) {
    FoldCell cell = (FoldCell) network.cell();
    LayerActivation activation = trace.activation(layer);
    if (layer == spec.layers() - 1) {
      scaleGradient = 0;
    } else {
      auxiliary.addHoyerGradient(activation.values, activation.count, codeGradients[layer]);
    }
    throughDamping(layer, trace);
    float shift = throughActivation(cell, layer, trace);
    add(layer, Gain.CODE, throughCode(cell.gain(layer, Gain.CODE), layer - 1, trace));
    boolean corrects = gains > Gain.CORRECTION.column;
    if (corrects) {
      add(layer, Gain.CORRECTION, shift * activation.correction);
      float slope =
          shift * cell.gain(layer, Gain.CORRECTION) / (spec.atoms() * activation.correction);
      System.arraycopy(activation.preActivation, 0, correction, 0, stride);
      trace.activation(layer - 1).addTo(-cell.gain(layer, Gain.CODE), correction);
      Kernels.addScaled(slope, correction, valueGradient, stride);
    }

    float ofDrive = Kernels.dot(drive, valueGradient, stride);
    float ofFeedback = throughFeedback(cell.gain(layer, Gain.FEEDBACK), layer - 1, trace);
    float ofEarlier = throughCode(cell.gain(layer, Gain.EARLIER_CODE), layer - 2, trace);
    float ofMomentum =
        Kernels.dot(trace.activation(layer - 1).preActivation, valueGradient, stride);
    add(layer, Gain.DRIVE, ofDrive);
    add(layer, Gain.FEEDBACK, ofFeedback);
    add(layer, Gain.EARLIER_CODE, ofEarlier);
    add(layer, Gain.MOMENTUM, ofMomentum);
    if (corrects) {
      add(layer, Gain.RESIDUAL, ofDrive + ofFeedback);
      add(layer, Gain.ONSAGER, ofMomentum - ofEarlier);
    }
    if (spec.neighbors()) {
      add(layer, Gain.MEAN, Kernels.dot(trace.neighborhood.mean, valueGradient, stride));
    }
    Kernels.addScaled(cell.gain(layer, Gain.DRIVE), valueGradient, driveGradient, stride);
    Kernels.scale(cell.gain(layer, Gain.MOMENTUM), valueGradient, valueGradient, stride);
  }

  /** Turns the gradient of a layer's code into that of its shrunk values. */
  private void throughDamping(int layer, ForwardTrace trace) {
    LayerActivation activation = trace.activation(layer);
    float[] gradient = codeGradients[layer];
    float along = 0;
    float mass = 0;
    for (int i = 0; i < activation.count; i++) {
      along += gradient[i] * activation.values[i];
      mass += Math.abs(activation.values[i]);
    }
    float logGradient = -along * (1 - activation.damping);
    add(layer, Gain.LOG_DAMPING, logGradient);
    scaleGradient -= logGradient / (trace.activation(0).peak + FoldCell.MIN_SCALE);
    float massGradient = mass > 0 ? logGradient / mass : 0;
    for (int i = 0; i < activation.count; i++) {
      gradient[i] =
          activation.damping * (gradient[i] + Math.signum(activation.values[i]) * massGradient);
    }
  }

  /** Returns the gradient of the part of the threshold that all atoms share. */
  private float throughActivation(FoldCell cell, int layer, ForwardTrace trace) {
    LayerActivation activation = trace.activation(layer);
    float slope = cell.slope(layer);
    for (int i = 0; i < activation.count; i++) {
      int atom = activation.atoms[i];
      float gradient = codeGradients[layer][i];
      float sign = Math.copySign(1, activation.preActivation[atom]);
      float magnitude = Math.abs(activation.preActivation[atom]);
      float threshold = cell.threshold(layer, atom, trace);
      float ramp = Math.min(magnitude, slope * (magnitude - Math.max(0, threshold)));
      if (FoldCell.CUT_SLOPE * (ramp - cell.gain(layer, Gain.CUT)) < ramp) {
        gradient *= FoldCell.CUT_SLOPE;
        add(layer, Gain.CUT, -sign * gradient);
      }
      if (ramp == magnitude) { // Past the ramp, the value passes unchanged.
        valueGradient[atom] += gradient;
        continue;
      }
      valueGradient[atom] += slope * gradient;
      add(layer, Gain.LOG_SLOPE, sign * ramp * gradient);
      if (threshold > 0) {
        throughThreshold(layer, atom, -sign * slope * gradient, trace.neighborhood);
      }
    }
    add(layer, Gain.FLOOR, shiftGradient);
    add(layer, Gain.PEAK, shiftGradient * activation.peak);
    float peakGradient =
        cell.gain(layer, Gain.PEAK) * shiftGradient + (layer == 0 ? scaleGradient : 0);
    float shift = shiftGradient;
    shiftGradient = 0;
    if (peakGradient != 0) {
      int atom = peakAtom(activation);
      valueGradient[atom] += Math.copySign(1, activation.preActivation[atom]) * peakGradient;
    }
    return shift;
  }

  private void throughThreshold(int layer, int atom, float gradient, Neighborhood near) {
    shiftGradient += gradient;
    cellGradient[layer * spec.atoms() + atom] += gradient;
    add(layer, Gain.AGAINST, gradient * near.against[atom]);
    add(layer, Gain.FOR, gradient * near.inFavor[atom]);
  }

  /** The atom with the largest magnitude, which is nearly always in the code. */
  private int peakAtom(LayerActivation activation) {
    for (int i = 0; i < activation.count; i++) {
      if (Math.abs(activation.preActivation[activation.atoms[i]]) == activation.peak) {
        return activation.atoms[i];
      }
    }
    int atom = 0;
    while (atom < spec.atoms() - 1 && Math.abs(activation.preActivation[atom]) != activation.peak) {
      atom++;
    }
    return atom;
  }

  /** Goes back through gain·z for a layer's code z, and returns the gradient of the gain. */
  private float throughCode(float gain, int layer, ForwardTrace trace) {
    LayerActivation activation = trace.activation(layer);
    float gainGradient = 0;
    for (int i = 0; i < activation.count; i++) {
      float gradient = valueGradient[activation.atoms[i]];
      codeGradients[layer][i] += gain * gradient;
      gainGradient += activation.values[i] * gradient;
    }
    return gainGradient;
  }

  private void add(int layer, Gain gain, float gradient) {
    cellGradient[spec.layers() * spec.atoms() + layer * gains + gain.column] += gradient;
  }
}
