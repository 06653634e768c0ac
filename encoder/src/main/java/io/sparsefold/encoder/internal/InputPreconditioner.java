package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.lasso.Dictionary;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A symmetric linear map that shrinks the direction which all atoms share, and widens the others.
 * Raw measurements often point nearly the same way; their codes then turn on differences that are
 * too small for gradient steps to find.
 *
 * @param axis that direction, of length 1
 */
public record InputPreconditioner(float[] axis, float along, float across) {
  /** The share of the atoms' energy that one direction may hold. */
  private static final double MAX_SHARED = 0.7;

  /** Below this share, the other directions hold little but rounding. */
  private static final double MIN_LEFT = 1e-6;

  /** Above {@link #MAX_SHARED}, each step of power iteration more than halves the error. */
  private static final int POWER_STEPS = 29;

  /** The map that holds the shared direction to its share, or null if it is within that. */
  public static @Nullable InputPreconditioner of(Dictionary dictionary) {
    double total =
        IntStream.range(0, dictionary.size()).mapToDouble(k -> dictionary.gram().get(k, k)).sum();
    double share = total > 0 ? dictionary.largestEigenvalue() / total : 0;
    if (share <= MAX_SHARED || share > 1 - MIN_LEFT) {
      return null;
    }
    return new InputPreconditioner(
        leadingDirection(dictionary.atoms()),
        (float) Math.sqrt(MAX_SHARED / share),
        (float) Math.sqrt((1 - MAX_SHARED) / (1 - share)));
  }

  /** Starts from the longest atom. */
  private static float[] leadingDirection(DenseMatrix atoms) {
    float[] guess =
        Arrays.stream(atoms.array())
            .max(Comparator.comparingDouble(atom -> Kernels.dot(atom, atom, atom.length)))
            .orElseThrow()
            .clone();
    Subspace.normalize(guess);
    return Subspace.leadingDirection(atoms.array(), guess, POWER_STEPS, 0);
  }

  /** Maps each row. */
  public DenseMatrix apply(DenseMatrix rows) {
    float[][] mapped = new float[rows.rows()][axis.length];
    for (int i = 0; i < mapped.length; i++) {
      float shared = Kernels.dot(rows.row(i), axis, axis.length);
      Kernels.scale(across, rows.row(i), mapped[i], axis.length);
      Kernels.addScaled((along - across) * shared, axis, mapped[i], axis.length);
    }
    return DenseMatrix.of(mapped, axis.length);
  }
}
