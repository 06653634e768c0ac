package io.sparsefold.encoder.internal.fused;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import java.util.Arrays;

/**
 * Backpropagation through traced rows, summing their gradients. A zero in a code has no gradient,
 * so only the rows of S and of W that a row's codes used are touched. Not thread-safe.
 */
public abstract class FusedBackward {
  public final UnrolledNetwork network;
  public final NetworkSpec spec;
  public final int stride;

  /** For each layer, the gradient of each value of its code, in the order of its activation. */
  public final float[][] codeGradients;

  /** The gradient of the current layer's value before shrinking. */
  public final float[] valueGradient;

  /** The gradient of the current row's xW. */
  public final float[] driveGradient;

  /** The summed gradient of the cell's own weights, which follow S. */
  public final float[] cellGradient;

  private final PackedMatrix inputGradient;
  private final PackedMatrix recurrentGradient;
  private final int[] drivenAtoms;
  private final float[] drivenValues;

  public FusedBackward(UnrolledNetwork network) {
    this.network = network;
    spec = network.spec();
    inputGradient = new PackedMatrix(spec.atoms(), spec.width());
    recurrentGradient = new PackedMatrix(spec.atoms(), spec.atoms());
    stride = recurrentGradient.stride();
    cellGradient = new float[spec.withDecoder(false).size() - spec.block("S").row(spec.atoms())];
    codeGradients = new float[spec.layers()][stride];
    valueGradient = new float[stride];
    driveGradient = new float[stride];
    drivenAtoms = new int[stride];
    drivenValues = new float[stride];
  }

  /** Goes back through a layer, from the gradient of its code to those of the codes before it. */
  public abstract void back(int layer, float[] drive, ForwardTrace trace);

  /** Begins a row's gradients with those of atoms that its code lacks, if the cell has any. */
  public void addMisses(ForwardTrace trace, float[] outputGradient) {}

  /** Adds one row's gradient, given the gradient of its code as a dense row. */
  public final void add(float[] row, float[] drive, ForwardTrace trace, float[] outputGradient) {
    int last = spec.layers() - 1;
    for (int layer = 0; layer < last; layer++) {
      Arrays.fill(codeGradients[layer], 0, trace.activation(layer).count, 0);
    }
    LayerActivation output = trace.activation(last);
    for (int i = 0; i < output.count; i++) {
      codeGradients[last][i] = outputGradient[output.atoms[i]];
    }
    Arrays.fill(valueGradient, 0);
    Arrays.fill(driveGradient, 0);
    addMisses(trace, outputGradient);
    for (int layer = last; layer >= 0; layer--) {
      back(layer, drive, trace);
    }
    int count = Kernels.nonzeros(driveGradient, spec.atoms(), drivenAtoms, drivenValues);
    for (int i = 0; i < count; i++) {
      int at = inputGradient.offset(drivenAtoms[i]);
      Kernels.addScaled(drivenValues[i], row, 0, inputGradient.data(), at, spec.width());
    }
  }

  /** Goes back through gain·zS for a layer's code z, and returns the gradient of the gain. */
  public final float throughFeedback(float gain, int layer, ForwardTrace trace) {
    LayerActivation activation = trace.activation(layer);
    PackedMatrix recurrent = network.recurrent();
    float gainGradient = 0;
    for (int i = 0; i < activation.count; i++) {
      int at = recurrent.offset(activation.atoms[i]);
      float along = Kernels.dot(recurrent.data(), at, valueGradient, stride);
      Kernels.addScaled(
          gain * activation.values[i], valueGradient, 0, recurrentGradient.data(), at, stride);
      codeGradients[layer][i] += gain * along;
      gainGradient += activation.values[i] * along;
    }
    return gainGradient;
  }

  /** Adds the sums to a flat gradient, and starts again from zero. */
  public final void drainTo(float[] gradient) {
    int at = drain(recurrentGradient, gradient, drain(inputGradient, gradient, 0));
    Kernels.addScaled(1, cellGradient, 0, gradient, at, cellGradient.length);
    Arrays.fill(cellGradient, 0);
  }

  private static int drain(PackedMatrix sums, float[] gradient, int at) {
    for (int row = 0; row < sums.rows(); row++, at += sums.columns()) {
      Kernels.addScaled(1, sums.data(), sums.offset(row), gradient, at, sums.columns());
    }
    Arrays.fill(sums.data(), 0);
    return at;
  }
}
