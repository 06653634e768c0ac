package io.sparsefold.models.internal.pursuit;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;

/**
 * A pursuit in which every atom is a candidate. A step updates all their scores by one row of a
 * {@link ByteGram}, so a round can take any number of steps for one product with the atoms.
 */
final class GramPursuit extends RestrictedPursuit {
  private static final ShortlistKernels KERNELS = KernelProvider.get().shortlists();
  private static final int BITS = ShortlistKernels.SIGNED_ATOM_BITS;

  private final ByteGram gram;
  private final int[] stepAtoms;
  private final float[] stepValues;
  private final float[] change = new float[residual.length];

  GramPursuit(
      UnitAtoms dictionary,
      Refinement.Pursuit settings,
      QuantizedAtoms.Estimates estimates,
      ByteGram gram) {
    super(dictionary, settings, dictionary.size(), estimates);
    this.gram = gram;
    this.stepAtoms = new int[2 * settings.nonzeros()];
    this.stepValues = new float[stepAtoms.length];
  }

  /** A step may return to an atom of the code, so there can be up to twice the quota. */
  @Override
  void pursue(Candidates candidates, int quota) {
    int steps = 0;
    for (int atom = 0, parts = 0; size < quota && steps < stepAtoms.length; steps++) {
      int key =
          KERNELS.subtractThenMax(
              gram.bytes,
              gram.offset(atom),
              parts << BITS,
              candidates.keys,
              !settings.nonNegative());
      parts = Math.floorDiv((key >> BITS) + ByteGram.ONE / 2, ByteGram.ONE);
      if (parts == 0) {
        break;
      }
      atom = key & (ByteGram.MAX_ATOMS - 1);
      stepAtoms[steps] = atom;
      stepValues[steps] = parts * candidates.part;
      add(atom, stepValues[steps]);
    }
    // Read together, the atoms wait for memory only once.
    dictionary.combine(stepAtoms, stepValues, steps, change);
    Kernels.addScaled(-1, change, residual, residual.length);
  }
}
