package io.sparsefold.teacher.internal.updates;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.testkit.Synthetic;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class DictionaryUpdatesTest {
  static List<String> names() {
    return DictionaryUpdate.names();
  }

  @ParameterizedTest
  @MethodSource("names")
  void errorNeverRisesAndUnusedAtomsStay(String name) {
    DenseMatrix rows = Synthetic.gaussian(60, 9, 1);
    DenseMatrix codes = codes(60, 14, 1);
    DenseMatrix first = Synthetic.unit(14, 9, 3);
    SufficientStatistics sums =
        SufficientStatistics.of(rows, codes.toSparse(), ExecutionContext.SERIAL);
    DenseMatrix atoms = first;
    for (int round = 0; round < 8; round++) {
      DenseMatrix next = DictionaryUpdate.named(name).update(atoms, sums, ExecutionContext.SERIAL);
      assertThat(error(rows, codes, next)).isLessThan(error(rows, codes, atoms) * (1 + 1e-6));
      atoms = next;
    }
    assertThat(error(rows, codes, atoms)).isLessThan(0.9 * error(rows, codes, first));
    assertThat(atoms.row(2)).isEqualTo(first.row(2));
    assertThat(List.of(atoms.array())).allMatch(atom -> Kernels.dot(atom, atom, 9) < 1 + 1e-5);
  }

  /** At the optimum, what is left to explain along an atom is a multiple of it, or nothing. */
  @ParameterizedTest
  @CsvSource({"80,12,6,0.1", "80,12,40,0.3", "80,12,6,3", "5,12,6,0.1", "5,12,30,1", "80,9,6,1e-6"})
  void lagrangeDualIsOptimal(int count, int atomCount, int width, float scale) {
    DenseMatrix rows = Synthetic.gaussian(count, width, 1);
    DenseMatrix codes = codes(count, atomCount, scale);
    SufficientStatistics sums =
        SufficientStatistics.of(rows, codes.toSparse(), ExecutionContext.SERIAL);
    DenseMatrix atoms =
        new LagrangeDual()
            .update(Synthetic.unit(atomCount, width, 3), sums, ExecutionContext.SERIAL);
    double[][] residuals = residuals(rows, codes, atoms);
    for (int k = 0; k < atomCount; k++) {
      double[] force = new double[width];
      double outward = 0;
      for (int j = 0; j < width; j++) {
        for (int i = 0; i < count; i++) {
          force[j] += codes.row(i)[k] * residuals[i][j] / (scale * count);
        }
        outward += force[j] * atoms.row(k)[j];
      }
      boolean bound = Kernels.dot(atoms.row(k), atoms.row(k), width) > 0.999;
      for (int j = 0; j < width; j++) {
        assertThat(force[j])
            .isCloseTo(bound ? Math.max(0, outward) * atoms.row(k)[j] : 0, within(1e-4));
      }
    }
  }

  @Test
  void sumsAgreeForSparseRowsAndAnyThreads() {
    DenseMatrix rows = Synthetic.gaussian(2100, 5, 1);
    DenseMatrix dense = codes(2100, 40, 1);
    SparseMatrix codes = dense.toSparse();
    SufficientStatistics sums = SufficientStatistics.of(rows, codes, ExecutionContext.SERIAL);
    assertThat(SufficientStatistics.of(rows, codes, ExecutionContext.parallel()).codeRows())
        .isDeepEqualTo(sums.codeRows());
    DenseMatrix atoms = Synthetic.unit(40, 5, 2);
    double expected =
        error(rows, dense, atoms) - error(rows, dense, DenseMatrix.of(new float[40][5]));
    assertThat(sums.misfit(atoms)).isCloseTo(expected, within(0.01));
    assertThat(
            SufficientStatistics.of(rows.toSparse(), codes, ExecutionContext.SERIAL).misfit(atoms))
        .isCloseTo(expected, within(0.01));
  }

  /** Codes whose ZᵀZ is singular: atoms 0 and 1 always go together, and atom 2 is unused. */
  private static DenseMatrix codes(int count, int atoms, float scale) {
    DenseMatrix codes = Synthetic.gaussian(count, atoms, 2);
    for (float[] code : codes.array()) {
      for (int k = 0; k < atoms; k++) {
        code[k] = Math.abs(code[k]) > 0.7 && k != 2 ? scale * code[k] : 0;
      }
      code[1] = code[0];
    }
    return codes;
  }

  private static double[][] residuals(DenseMatrix rows, DenseMatrix codes, DenseMatrix atoms) {
    double[][] residuals = new double[rows.rows()][rows.columns()];
    for (int i = 0; i < rows.rows(); i++) {
      for (int j = 0; j < rows.columns(); j++) {
        residuals[i][j] = rows.row(i)[j];
        for (int k = 0; k < atoms.rows(); k++) {
          residuals[i][j] -= (double) codes.row(i)[k] * atoms.row(k)[j];
        }
      }
    }
    return residuals;
  }

  private static double error(DenseMatrix rows, DenseMatrix codes, DenseMatrix atoms) {
    double sum = 0;
    for (double[] residual : residuals(rows, codes, atoms)) {
      for (double value : residual) {
        sum += value * value / 2;
      }
    }
    return sum;
  }
}
