package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.runtime.Layout;

/**
 * Makes S follow W, as S = S₀ − DW, where S₀ is trained too.
 *
 * <p>A layer then reads xW + zS as (x − zD)W + zS₀, so W learns from what the code has not yet
 * explained, and a change to W does not upset the balance between the two terms. The saved network
 * is the same as ever; only the path to it changes.
 */
final class Coupling {
  private static final int ROWS = 32;

  private final Layout.Block input;
  private final Layout.Block recurrent;
  private final DenseMatrix atoms;
  private final PackedMatrix packedAtoms;
  private final PackedMatrix inputStep;
  private final float[][] columns;

  /** For atoms as the network sees them. */
  Coupling(Layout layout, DenseMatrix atoms) {
    this.input = layout.block("W");
    this.recurrent = layout.block("S");
    this.atoms = atoms;
    this.packedAtoms = PackedMatrix.of(atoms);
    this.inputStep = new PackedMatrix(layout.width(), layout.atoms());
    this.columns = new float[layout.atoms()][layout.atoms()];
  }

  /** Adds to W's gradient what reaches W through S. */
  void gather(float[] gradient, Run run) {
    run.blocks(
        columns.length,
        ROWS,
        (from, to) -> {
          for (int j = 0; j < columns.length; j++) {
            for (int k = from; k < to; k++) {
              columns[k][j] = gradient[recurrent.row(j) + k];
            }
          }
        });
    subtractProduct(columns, packedAtoms, gradient, input, run);
  }

  /** Adds to S's step what follows from W's. */
  void spread(float[] step, Run run) {
    inputStep.setTransposed(step, input.offset());
    subtractProduct(atoms.array(), inputStep, step, recurrent, run);
  }

  private static void subtractProduct(
      float[][] left, PackedMatrix right, float[] flat, Layout.Block block, Run run) {
    run.blocksWith(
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
