package io.sparsefold.models.internal.pursuit;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.Simd;
import io.sparsefold.simd.internal.CacheLine;
import io.sparsefold.simd.internal.ShortlistKernels;
import java.util.Arrays;

/**
 * The inner products of unit atoms with each other, as bytes. That is a quarter of a Gram matrix of
 * floats, so that it stays in the caches, and is near enough to choose atoms by. Immutable.
 */
public final class ByteGram {
  /** The most atoms: a key has no room for more, and the matrix then takes 16 MB. */
  public static final int MAX_ATOMS = 1 << ShortlistKernels.SIGNED_ATOM_BITS;

  /** What an inner product of 1 is rounded to. */
  public static final int ONE = 127;

  /** A step of a pursuit is a whole number of these parts of the residual's first length. */
  public static final int PARTS = 2047;

  /** The atoms as columns, with zeros up to a multiple of 64. */
  final PackedMatrix transposed;

  final int[] bytes;
  private final int quarter;

  /** The matrix of a dictionary's directions. */
  public ByteGram(UnitAtoms dictionary) {
    int atoms = Require.between("the atoms of a Gram matrix", dictionary.size(), 1, MAX_ATOMS);
    DenseMatrix unit = dictionary.toMatrix();
    quarter = Simd.padded((atoms + 3) / 4);
    float[][] padded = Arrays.copyOf(unit.array(), 4 * quarter);
    Arrays.fill(padded, atoms, padded.length, new float[unit.columns()]);
    transposed = PackedMatrix.transposeOf(DenseMatrix.of(padded));
    bytes = new int[offset(atoms)];
    float[][] block = new float[ShortlistCoder.BLOCK][transposed.stride()];
    for (int atom = 0; atom < atoms; atom++) {
      if (atom % block.length == 0) {
        transposed.multiply(padded, atom, atom + block.length, block);
      }
      float[] row = block[atom % block.length];
      for (int j = 0, at = offset(atom); j < quarter; j++) {
        for (int b = 0; b < 4; b++) {
          bytes[at + j] = bytes[at + j] << 8 | ((int) Math.rint(ONE * row[b * quarter + j]) & 0xFF);
        }
      }
    }
  }

  /** Where an atom's row starts. */
  int offset(int atom) {
    return CacheLine.START + atom * quarter;
  }
}
