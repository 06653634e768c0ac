package io.sparsefold.encoder.internal.fused;

import io.sparsefold.models.internal.runtime.DeepSrscCell;
import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.ListaCell;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import java.util.Arrays;

/** Back through z ← activation(xW + zS), where a value that passes is moved by a threshold. */
abstract class IterationBackward extends FusedBackward {
  private IterationBackward(UnrolledNetwork network) {
    super(network);
  }

  /** Adds to the threshold's gradient, and returns whether the value passed through. */
  abstract boolean throughThreshold(int atom, float value, float gradient);

  @Override
  final void back(int layer, float[] drive, ForwardTrace trace) {
    LayerActivation stage = trace.stage(layer);
    Arrays.fill(valueGradient, 0);
    for (int i = 0; i < stage.count; i++) {
      int atom = stage.atoms[i];
      float gradient = codeGradients[layer][i];
      if (throughThreshold(atom, stage.before[atom], gradient)) {
        valueGradient[atom] = gradient;
        driveGradient[atom] += gradient;
      }
    }
    throughFeedback(1, layer - 1, trace);
  }

  /** LISTA: a threshold for each atom. */
  static final class Lista extends IterationBackward {
    Lista(UnrolledNetwork network) {
      super(network);
    }

    @Override
    boolean throughThreshold(int atom, float value, float gradient) {
      if (((ListaCell) network.cell()).threshold(atom) > 0) {
        cellGradient[atom] -= Math.copySign(1, value) * gradient;
      }
      return true;
    }
  }

  /** Deep-SRSC: the threshold is λ/L, and an ε depends on nothing. */
  static final class DeepSrsc extends IterationBackward {
    DeepSrsc(UnrolledNetwork network) {
      super(network);
    }

    @Override
    boolean throughThreshold(int atom, float value, float gradient) {
      DeepSrscCell cell = (DeepSrscCell) network.cell();
      boolean passed = cell.passes(value);
      if (passed) {
        cellGradient[0] += Math.copySign(cell.threshold(), value) * gradient;
      }
      return passed;
    }
  }
}
