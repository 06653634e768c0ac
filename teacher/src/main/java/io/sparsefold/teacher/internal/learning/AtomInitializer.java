package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;

/** Atoms to start from, and to replace those that no code uses. */
public final class AtomInitializer {
  private AtomInitializer() {}

  /** Distinct random rows at length 1; random directions once the rows run out. */
  public static DenseMatrix draw(Matrix rows, int count, SplittableRandom random) {
    float[][] atoms = new float[count][];
    Set<Integer> seen = new HashSet<>();
    int found = 0;
    int[] order = Shuffle.order(rows.rows(), random);
    for (int i = 0; i < order.length && found < count; i++) {
      float[] atom = UnitLength.of(RowOps.dense(rows, order[i]));
      if (Kernels.largestMagnitude(atom, atom.length) > 0 && seen.add(Arrays.hashCode(atom))) {
        atoms[found++] = atom;
      }
    }
    for (; found < count; found++) {
      float[] noise = new float[rows.columns()];
      for (int j = 0; j < noise.length; j++) {
        noise[j] = (float) random.nextGaussian();
      }
      atoms[found] = UnitLength.of(noise);
    }
    return DenseMatrix.of(atoms, rows.columns());
  }

  /** The atoms, with any that is longer than 1 scaled to 1. */
  static DenseMatrix shortened(DenseMatrix atoms) {
    return RowOps.map(
        atoms, atom -> Kernels.dot(atom, atom, atom.length) > 1 ? UnitLength.of(atom) : atom);
  }

  /** The atoms, with the dead ones replaced by the rows that their codes fit worst. */
  static DenseMatrix reseeded(
      DenseMatrix atoms, int[] dead, Matrix rows, SparseMatrix codes, ExecutionContext context) {
    if (dead.length == 0) {
      return atoms;
    }
    double[] errors = ReconstructionErrors.of(atoms, rows, codes, context);
    int[] worst = RowOps.ranked(errors).filter(i -> errors[i] > 0).limit(dead.length).toArray();
    float[][] changed = atoms.array().clone();
    for (int i = 0; i < worst.length; i++) {
      changed[dead[i]] = UnitLength.of(RowOps.dense(rows, worst[i]));
    }
    return DenseMatrix.of(changed, atoms.columns());
  }
}
