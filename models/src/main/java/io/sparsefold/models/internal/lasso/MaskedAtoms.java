package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A dictionary as one row with gaps sees it: each atom is 0 in the gaps and, if there is a free
 * offset, orthogonal to that. No Gram matrix serves two masks, so products come from the atoms. Not
 * thread-safe.
 */
public final class MaskedAtoms extends InnerProducts implements AtomLengths {
  /** A pass over the atoms costs as much as many entering atoms do. */
  private static final int CANDIDATES = 12;

  /** Below this share of an atom's observed energy, what the offset leaves of it is summed anew. */
  private static final float CANCELLED = 0.05f;

  /** Below this share, what it leaves is rounding. */
  private static final float ROUNDING = 1e-10f;

  private final Dictionary dictionary;
  private final PackedMatrix squares;
  private final float @Nullable [] offset;
  private final double minShare;
  private final int width;

  // The present row.
  private final int[] observed;
  private final float[] mask;
  private final float[] unitOffset;
  private final float[] energies;
  private int count;
  private float longest;

  private final float[] vector;
  private final float[] gathered;
  private final float[] alongOffset;

  /**
   * Makes room for any row.
   *
   * @param squares what {@link #squares} gives for the dictionary
   * @param minShare an atom counts as 0 if its share of energy in the observed columns is below
   *     this multiple of their share of the columns
   */
  public MaskedAtoms(
      Dictionary dictionary, PackedMatrix squares, float @Nullable [] offset, double minShare) {
    this.dictionary = dictionary;
    this.squares = squares;
    this.offset = offset;
    this.minShare = minShare;
    width = dictionary.width();
    observed = new int[width];
    mask = new float[width];
    unitOffset = new float[width];
    vector = new float[width];
    gathered = new float[width];
    energies = new float[dictionary.stride()];
    alongOffset = new float[dictionary.stride()];
  }

  /** Dᵀ with every value squared. */
  public static PackedMatrix squares(Dictionary dictionary) {
    PackedMatrix squares = PackedMatrix.transposeOf(dictionary.atoms());
    float[] values = squares.data();
    for (int i = 0; i < values.length; i++) {
      values[i] *= values[i];
    }
    return squares;
  }

  /** Takes the mask of a row. Sets the target to its products with the atoms, and returns ‖x‖². */
  public double turnTo(float[] row, float[] target) {
    count = 0;
    for (int j = 0; j < width; j++) {
      mask[j] = Float.isNaN(row[j]) ? 0 : 1;
      observed[count] = j;
      count += Float.isNaN(row[j]) ? 0 : 1;
    }
    Arrays.fill(gathered, 1);
    squares.combine(observed, gathered, count, energies);
    if (offset != null && count > 0) {
      subtractOffset(offset);
    }
    for (int atom = 0; atom < size(); atom++) {
      boolean seen = energies[atom] >= minShare * count / width * dictionary.energy(atom);
      energies[atom] = seen && energies[atom] >= Float.MIN_NORMAL ? energies[atom] : 0;
    }
    longest = (float) Math.sqrt(Kernels.largestMagnitude(energies, size()));
    correlate(project(withoutGaps(row)), target);
    return Kernels.dot(vector, vector, width);
  }

  /** The number of columns that the row has. */
  public int observed() {
    return count;
  }

  /** The row in those columns alone, as the atoms are seen. */
  public float[] restricted(float[] row) {
    return Arrays.copyOf(gather(project(withoutGaps(row))), count);
  }

  /** The atoms in those columns alone. */
  public DenseMatrix restricted() {
    float[][] atoms = new float[size()][];
    Arrays.setAll(atoms, k -> energies[k] > 0 ? restricted(atom(k)) : new float[count]);
    return DenseMatrix.of(atoms, count);
  }

  @Override
  void column(int atom, ActiveSet set, double[] out) {
    project(atom(atom));
    for (int i = 0; i < set.size; i++) {
      out[i] = Kernels.dot(atom(set.atoms[i]), vector, width);
    }
  }

  @Override
  void fit(ActiveSet set, float[] fitted) {
    Arrays.fill(vector, 0);
    for (int i = 0; i < set.size; i++) {
      Kernels.addScaled(set.rounded[i], atom(set.atoms[i]), vector, width);
    }
    correlate(project(vector), fitted);
  }

  @Override
  int leastCandidates() {
    return CANDIDATES;
  }

  @Override
  int width() {
    return dictionary.stride();
  }

  @Override
  public int size() {
    return dictionary.size();
  }

  @Override
  public float longest() {
    return longest;
  }

  @Override
  public float energy(int atom) {
    return energies[atom];
  }

  @Override
  public boolean uneven() {
    return true;
  }

  /** An atom that the row does not see has weight 0, and so never enters. */
  @Override
  public float[] weights(double ridge) {
    float[] weights = new float[energies.length];
    float top = longest * longest + (float) ridge;
    for (int atom = 0; atom < size(); atom++) {
      weights[atom] = energies[atom] > 0 ? (float) Math.sqrt(top / (energies[atom] + ridge)) : 0;
    }
    return weights;
  }

  private void subtractOffset(float[] direction) {
    for (int j = 0; j < width; j++) {
      vector[j] = mask[j] * direction[j];
    }
    new UnitLength().apply(vector, width, unitOffset);
    correlate(unitOffset, alongOffset);
    for (int atom = 0; atom < size(); atom++) {
      float left = energies[atom] - alongOffset[atom] * alongOffset[atom];
      if (left < CANCELLED * energies[atom]) {
        left = Kernels.dot(project(atom(atom)), vector, width);
      }
      energies[atom] = left > ROUNDING * energies[atom] ? left : 0;
    }
  }

  private float[] atom(int atom) {
    return dictionary.atoms().row(atom);
  }

  private float[] withoutGaps(float[] row) {
    for (int j = 0; j < width; j++) {
      vector[j] = mask[j] == 0 ? 0 : row[j];
    }
    return vector;
  }

  /** Sets the vector to what the row sees of some values. */
  private float[] project(float[] values) {
    for (int j = 0; j < width; j++) {
      vector[j] = mask[j] * values[j];
    }
    // A second pass removes the first one's rounding, which matters beside a large offset.
    for (int pass = 0; offset != null && count > 0 && pass < 2; pass++) {
      Kernels.addScaled(-Kernels.dot(vector, unitOffset, width), unitOffset, vector, width);
    }
    return vector;
  }

  private void correlate(float[] values, float[] out) {
    dictionary.transposed().combine(observed, gather(values), count, out);
  }

  private float[] gather(float[] values) {
    for (int i = 0; i < count; i++) {
      gathered[i] = values[observed[i]];
    }
    return gathered;
  }
}
