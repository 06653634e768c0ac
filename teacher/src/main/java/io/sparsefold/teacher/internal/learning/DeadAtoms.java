package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The atoms worth replacing: those that codes hardly use, and near copies of more used ones.
 * Replacing them lets learning leave a poor local minimum.
 */
final class DeadAtoms {
  private static final double COPY_COSINE = 0.9;

  /** The least energy in an atom's coefficients, as a share of the median atom's. */
  private static final double MIN_ENERGY = 0.4;

  private DeadAtoms() {}

  /** The dead atoms, and the least used of the others, up to a tenth of all. The list rises. */
  static int[] of(Dictionary dictionary, SufficientStatistics sums) {
    double[] energies = new double[dictionary.size()];
    Arrays.setAll(energies, k -> sums.codeGram()[k][k]);
    double least = MIN_ENERGY * Arrays.stream(energies).sorted().toArray()[energies.length / 2];
    long dead = Arrays.stream(energies).filter(energy -> energy == 0).count();
    return IntStream.range(0, energies.length)
        .filter(k -> energies[k] <= least || copiesAMoreUsedAtom(dictionary.gram(), energies, k))
        .boxed()
        .sorted(Comparator.comparingDouble(k -> energies[k]))
        .limit(dead + (energies.length + 9) / 10)
        .mapToInt(Integer::intValue)
        .sorted()
        .toArray();
  }

  /** The codes without their values on some atoms. */
  static SparseMatrix without(int[] atoms, SparseMatrix codes) {
    return SparseMatrix.of(
        codes.rows(),
        codes.columns(),
        i -> {
          float[] code = codes.row(i).toArray();
          IntStream.of(atoms).forEach(atom -> code[atom] = 0);
          return SparseVector.of(code);
        });
  }

  private static boolean copiesAMoreUsedAtom(PackedMatrix gram, double[] energies, int atom) {
    for (int other = 0; other < energies.length; other++) {
      double lengths = Math.sqrt((double) gram.get(atom, atom) * gram.get(other, other));
      if (energies[other] > energies[atom]
          && Math.abs(gram.get(atom, other)) > COPY_COSINE * lengths) {
        return true;
      }
    }
    return false;
  }
}
