package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;

/** Where an {@link ActiveSet} gets the inner products between atoms from. Not thread-safe. */
abstract class InnerProducts {
  /** Sets out to the products of an atom with the active ones. */
  abstract void column(int atom, ActiveSet set, double[] out);

  /** Sets fitted to zDDᵀ for the set's rounded code z, to within the {@link #error}. */
  abstract void fit(ActiveSet set, float[] fitted);

  /** Makes what {@link #fit} gave exact for the active atoms. */
  void correctActive(ActiveSet set, float[] fitted) {}

  /** A bound on the error of a fitted value, over its atom's length and the code's mass. */
  double error() {
    return 0;
  }

  /** How many atoms are worth trying for each {@link #fit}, however few there are. */
  int leastCandidates() {
    return 1;
  }

  /** The length of the array of fitted values. */
  abstract int width();

  /** Reads them from the Gram matrix. */
  static final class Stored extends InnerProducts {
    private final PackedMatrix gram;

    Stored(PackedMatrix gram) {
      this.gram = gram;
    }

    /** The matrix is symmetric, and the active atoms' rows are the ones in the cache. */
    @Override
    void column(int atom, ActiveSet set, double[] out) {
      for (int i = 0; i < set.size; i++) {
        out[i] = gram.get(set.atoms[i], atom);
      }
    }

    @Override
    void fit(ActiveSet set, float[] fitted) {
      gram.combine(set.atoms, set.rounded, set.size, fitted);
    }

    @Override
    int width() {
      return gram.stride();
    }
  }

  /** Computes them from the atoms. */
  static class Direct extends InnerProducts {
    private final Dictionary dictionary;
    private final float[][] atoms;
    private final float[] reconstruction;

    Direct(Dictionary dictionary) {
      this.dictionary = dictionary;
      this.atoms = dictionary.atoms().array();
      this.reconstruction = new float[dictionary.width()];
    }

    @Override
    void column(int atom, ActiveSet set, double[] out) {
      for (int i = 0; i < set.size; i++) {
        out[i] = Kernels.dot(atoms[set.atoms[i]], atoms[atom], reconstruction.length);
      }
    }

    @Override
    void fit(ActiveSet set, float[] fitted) {
      dictionary.transposed().multiply(reconstruct(set), fitted);
    }

    @Override
    void correctActive(ActiveSet set, float[] fitted) {
      float[] sum = reconstruct(set);
      for (int i = 0; i < set.size; i++) {
        fitted[set.atoms[i]] = Kernels.dot(atoms[set.atoms[i]], sum, sum.length);
      }
    }

    /** Float sums in another order than the exact look at an atom has. */
    @Override
    double error() {
      return 1e-6;
    }

    @Override
    int width() {
      return dictionary.stride();
    }

    /** zD, in an array that the next call overwrites. */
    final float[] reconstruct(ActiveSet set) {
      Arrays.fill(reconstruction, 0);
      for (int i = 0; i < set.size; i++) {
        Kernels.addScaled(
            set.rounded[i], atoms[set.atoms[i]], reconstruction, reconstruction.length);
      }
      return reconstruction;
    }
  }

  /** Computes the few that must be exact from the atoms, and reads the others in 16 bits. */
  static final class Quantized extends Direct {
    private final QuantizedGram gram;
    private final int[] starts;
    private final float[] gains;

    Quantized(Dictionary dictionary, QuantizedGram gram, int capacity) {
      super(dictionary);
      this.gram = gram;
      this.starts = new int[capacity];
      this.gains = new float[capacity];
    }

    @Override
    void fit(ActiveSet set, float[] fitted) {
      gram.combine(set.atoms, set.rounded, set.size, starts, gains, fitted);
    }

    @Override
    double error() {
      return QuantizedGram.ERROR;
    }

    @Override
    int width() {
      return Math.max(super.width(), gram.width());
    }
  }

  /**
   * Reads them from the cosines, and fits only the active atoms: {@link Pricing.Bounded} needs no
   * more.
   */
  static final class Cosines extends InnerProducts {
    final PackedMatrix cosines;
    final float[] lengths;

    Cosines(Dictionary dictionary, PackedMatrix cosines) {
      this.cosines = cosines;
      this.lengths = new float[dictionary.size()];
      for (int k = 0; k < lengths.length; k++) {
        lengths[k] = (float) Math.sqrt(dictionary.squaredLength(k));
      }
    }

    @Override
    void column(int atom, ActiveSet set, double[] out) {
      for (int i = 0; i < set.size; i++) {
        out[i] = (double) cosines.get(set.atoms[i], atom) * lengths[set.atoms[i]] * lengths[atom];
      }
    }

    @Override
    void fit(ActiveSet set, float[] fitted) {}

    @Override
    void correctActive(ActiveSet set, float[] fitted) {
      for (int i = 0; i < set.size; i++) {
        int atom = set.atoms[i];
        float scaled = set.rounded[i] * lengths[atom];
        float sum = scaled * lengths[atom];
        for (int e = 0; e < i; e++) {
          int earlier = set.atoms[e];
          float product = cosines.get(earlier, atom) * lengths[earlier];
          fitted[earlier] += product * scaled;
          sum += product * lengths[atom] * set.rounded[e];
        }
        fitted[atom] = sum;
      }
    }

    @Override
    int width() {
      return cosines.stride();
    }
  }
}
