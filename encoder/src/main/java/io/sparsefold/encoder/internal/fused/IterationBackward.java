package io.sparsefold.encoder.internal.fused;

import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import java.util.Arrays;

/**
 * The backward pass of z ← activation(xW + zS), where a value that passes is moved by a threshold.
 */
public abstract class IterationBackward extends FusedBackward {
  protected IterationBackward(UnrolledNetwork network) {
    super(network);
  }

  /** Adds to the threshold's gradient, and returns whether the value passed through. */
  protected abstract boolean throughThreshold(int atom, float value, float gradient);

  @Override
  public final void back(int layer, float[] drive, ForwardTrace trace) {
    LayerActivation activation = trace.activation(layer);
    Arrays.fill(valueGradient, 0);
    for (int i = 0; i < activation.count; i++) {
      int atom = activation.atoms[i];
      float gradient = codeGradients[layer][i];
      if (throughThreshold(atom, activation.preActivation[atom], gradient)) {
        valueGradient[atom] = gradient;
        driveGradient[atom] += gradient;
      }
    }
    throughFeedback(1, layer - 1, trace);
  }
}
