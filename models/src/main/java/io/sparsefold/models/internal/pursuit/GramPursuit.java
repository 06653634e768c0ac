package io.sparsefold.models.internal.pursuit;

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
  private final int[] keys;

  /** A solver whose keys are scratch space, which a block's rows share. */
  GramPursuit(
      UnitAtoms dictionary,
      Refinement.Pursuit settings,
      QuantizedAtoms.Estimates estimates,
      ByteGram gram,
      int[] keys) {
    super(dictionary, settings, dictionary.size(), estimates);
    this.gram = gram;
    this.keys = keys;
  }

  /** A step may return to an atom of the code, so there can be up to twice the quota. */
  @Override
  void pursue(Candidates candidates, int quota) {
    float length = estimates.scaleFor(residual);
    if (!(length > Refinement.NOISE)) {
      return;
    }
    KERNELS.signedKeys(candidates.scores, ByteGram.ONE * ByteGram.PARTS / length, keys);
    for (int step = 0, atom = 0, parts = 0;
        size < quota && step < 2 * settings.nonzeros();
        step++) {
      int key =
          KERNELS.subtractThenMax(
              gram.bytes, gram.offset(atom), parts << BITS, keys, !settings.nonNegative());
      parts = Math.floorDiv((key >> BITS) + ByteGram.ONE / 2, ByteGram.ONE);
      if (parts == 0) {
        return;
      }
      atom = key & (ByteGram.MAX_ATOMS - 1);
      add(atom, parts * length / ByteGram.PARTS);
    }
  }
}
