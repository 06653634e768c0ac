package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.runtime.NetworkSpec;

/**
 * Ties S to W, as S = S₀ − DW, where S₀ is trained too.
 *
 * <p>A layer then reads xW + zS as (x − zD)W + zS₀, so W learns from what the code has not yet
 * explained, and a change to W does not upset the balance between the two terms. The saved network
 * has the same form; only the training changes.
 */
final class WeightTying {
  private static final int ROWS = 32;

  private final NetworkSpec.Block input;
  private final NetworkSpec.Block recurrent;
  private final DenseMatrix atoms;
  private final PackedMatrix packedAtoms;
  private final PackedMatrix inputStep;
  private final float[][] columns;

  /** For atoms as the network sees them. */
  WeightTying(NetworkSpec spec, DenseMatrix atoms) {
    this.input = spec.block("W");
    this.recurrent = spec.block("S");
    this.atoms = atoms;
    this.packedAtoms = PackedMatrix.of(atoms);
    this.inputStep = new PackedMatrix(spec.width(), spec.atoms());
    this.columns = new float[spec.atoms()][spec.atoms()];
  }

  /** Adds to W's gradient what reaches W through S. */
  void gather(float[] gradient, ExecutionContext context) {
    context.blocks(
        columns.length,
        ROWS,
        (from, to) -> {
          for (int j = 0; j < columns.length; j++) {
            for (int k = from; k < to; k++) {
              columns[k][j] = gradient[recurrent.row(j) + k];
            }
          }
        });
    subtractProduct(columns, packedAtoms, gradient, input, context);
  }

  /** Adds to S's step what follows from W's. */
  void spread(float[] step, ExecutionContext context) {
    inputStep.setTransposed(step, input.offset());
    subtractProduct(atoms.array(), inputStep, step, recurrent, context);
  }

  private static void subtractProduct(
      float[][] left,
      PackedMatrix right,
      float[] flat,
      NetworkSpec.Block block,
      ExecutionContext context) {
    context.blocksWith(
        left.length,
        ROWS,
        () -> {
          float[][] product = new float[ROWS][right.stride()];
          return (from, to) -> {
            right.multiply(left, from, to, product);
            for (int i = from; i < to; i++) {
              Kernels.addScaled(-1, product[i - from], 0, flat, block.row(i), block.columns());
            }
          };
        });
  }
}
