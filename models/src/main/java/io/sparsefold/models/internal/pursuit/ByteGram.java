package io.sparsefold.models.internal.pursuit;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.simd.internal.CacheLine;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;
import java.util.Arrays;
import java.util.stream.IntStream;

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

  private static final ShortlistKernels KERNELS = KernelProvider.get().shortlists();

  /** The atoms of a strip, which stays in the cache for a block of rows. */
  private static final int STRIP = 160;

  /** The atoms as columns, with zeros up to a multiple of 64. */
  private final PackedMatrix[] strips;

  private final int width;
  final int[] bytes;
  private final int quarter;

  /** The matrix of a dictionary's directions. */
  public ByteGram(UnitAtoms dictionary) {
    int atoms = Require.between("the atoms of a Gram matrix", dictionary.size(), 1, MAX_ATOMS);
    DenseMatrix unit = dictionary.toMatrix();
    quarter = Kernels.padded((atoms + 3) / 4);
    float[][] padded = Arrays.copyOf(unit.array(), 4 * quarter);
    Arrays.fill(padded, atoms, padded.length, new float[unit.columns()]);
    width = unit.columns();
    DenseMatrix all = DenseMatrix.of(padded);
    strips =
        IntStream.iterate(0, from -> from < all.rows(), from -> from + STRIP)
            .mapToObj(
                from ->
                    PackedMatrix.transposeOf(all.slice(from, Math.min(all.rows(), from + STRIP))))
            .toArray(PackedMatrix[]::new);
    bytes = new int[offset(atoms)];
    for (int s = 0; s < strips.length; s++) {
      DenseMatrix products = strips[s].product(unit);
      for (int atom = 0; atom < atoms; atom++) {
        for (int column = 0; column < products.columns(); column++) {
          int other = s * STRIP + column;
          int rounded = (int) Math.rint(ONE * products.row(atom)[column]);
          bytes[offset(atom) + other % quarter] |= rounded << 24 >>> (8 * (other / quarter));
        }
      }
    }
  }

  /** Where an atom's row starts. */
  int offset(int atom) {
    return CacheLine.START + atom * quarter;
  }

  /** Gives each residual of a block the signed keys of all atoms. Not thread-safe. */
  final class Keys implements Scores {
    private final float[][] products = new float[ShortlistCoder.BLOCK][STRIP];
    private final int[][] keys = new int[ShortlistCoder.BLOCK][CacheLine.START + 4 * quarter];
    private final float[] lengths = new float[ShortlistCoder.BLOCK];

    @Override
    public void score(float[][] residuals, int count) {
      for (int i = 0; i < count; i++) {
        lengths[i] = (float) Math.sqrt(Kernels.dot(residuals[i], residuals[i], width));
      }
      for (int s = 0; s < strips.length; s++) {
        strips[s].multiply(residuals, 0, count, products);
        for (int i = 0; i < count; i++) {
          float scale = lengths[i] > Refinement.NOISE ? ONE * PARTS / lengths[i] : 0;
          KERNELS.signedKeys(
              products[i], scale, s * STRIP, s * STRIP + strips[s].columns(), keys[i]);
        }
      }
    }

    @Override
    public void list(int residual, Candidates out) {
      out.keys = keys[residual];
      out.part = lengths[residual] / PARTS;
    }
  }
}
