package io.sparsefold.models.internal.pursuit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ShortlistCoderTest {
  private final Random random = new Random(3);

  @ParameterizedTest
  @CsvSource({
    "2048,150,24,true",
    "5,3,8,true",
    "300,17,24,true",
    "1000,40,100,false",
    "129,100,1,false"
  })
  void theListHoldsTheBestAtomsOfTheBestBuckets(int atoms, int width, int places, boolean signed) {
    AtomScorer scorer = new AtomScorer(null, gaussian(atoms, width), places, signed);
    DenseMatrix rows = gaussian(7, width);
    rows.array()[0] = scorer.weights().row(atoms - 1).clone(); // The largest score there can be.
    AtomScorer.Worker worker = scorer.worker(7);
    worker.score(rows.array(), 7);
    for (int i = 0; i < 7; i++) {
      double[] row = doubles(rows.row(i));
      double scale = scorer.inputLength() / Math.sqrt(dot(row, rows.row(i)));
      double[] rounded =
          Arrays.stream(row)
              .map(value -> Math.rint(scale * value))
              .map(value -> Math.abs(value) > scorer.inputFloor() ? value : 0)
              .toArray();
      double[] scores = new double[atoms];
      Arrays.setAll(scores, j -> dot(rounded, scorer.weights().row(j)));
      Arrays.setAll(scores, j -> signed ? Math.abs(scores[j]) : scores[j]);
      var seen = new HashSet<Integer>();
      Integer[] expected =
          IntStream.range(0, atoms)
              .boxed()
              .sorted(Comparator.comparingDouble(j -> -scores[j]))
              .filter(j -> scores[j] >= 0 && seen.add(j % scorer.buckets()))
              .limit(places)
              .toArray(Integer[]::new);
      Candidates listed = new Candidates(places);
      worker.list(i, listed);
      assertThat(Arrays.stream(listed.atoms, 0, listed.size)).containsExactlyInAnyOrder(expected);
    }
  }

  @Test
  void aRowOfFewAtomsIsRecoveredWhateverTheScales() {
    DenseMatrix atoms = scaled(gaussian(700, 96), 6);
    for (float scale : new float[] {1e-25f, 1, 1e25f}) {
      float[] row = new float[96];
      int[] support = {3, 200, 456, 699};
      for (int atom : support) {
        double length = UnitAtoms.length(atoms.row(atom));
        IntStream.range(0, 96)
            .forEach(i -> row[i] += (float) (scale * atoms.row(atom)[i] / length));
      }
      SparseVector code = pursue(atoms, DenseMatrix.of(new float[][] {row}), 4, false).row(0);
      assertThat(code.indices()).containsExactly(support);
      for (int atom : support) {
        assertThat(code.get(atom) * UnitAtoms.length(atoms.row(atom)) / scale)
            .isCloseTo(1, within(1e-4));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pursuitFitsTheWantedAtomsAmongCopiesAndNearCopies(boolean nonNegative) {
    DenseMatrix distinct = gaussian(40, 30);
    float[][] copies = new float[801][30]; // The last atom is zero.
    for (int j = 0; j < 800; j++) {
      for (int i = 0; i < 30; i++) {
        copies[j][i] = distinct.row(j / 20)[i] + (j % 2) * 1e-5f * (float) random.nextGaussian();
      }
    }
    DenseMatrix atoms = scaled(DenseMatrix.of(copies), 2);
    DenseMatrix rows = gaussian(50, 30);
    SparseMatrix codes = pursue(atoms, rows, 7, nonNegative);
    for (int i = 0; i < rows.rows(); i++) {
      SparseVector code = codes.row(i);
      double[] residual = residual(rows.row(i), code, atoms);
      assertThat(Arrays.stream(code.indices()).map(atom -> atom / 20).distinct()).hasSize(7);
      assertThat(code.nonzeros()).isEqualTo(7);
      for (int atom : code.indices()) {
        assertThat(dot(residual, atoms.row(atom)) / UnitAtoms.length(atoms.row(atom)))
            .isCloseTo(0, within(1e-4));
        assertThat(code.get(atom) > 0 || !nonNegative).isTrue();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void descentReachesTheElasticNetsOptimum(boolean nonNegative) {
    DenseMatrix atoms = scaled(gaussian(400, 40), 0.3);
    DenseMatrix rows = gaussian(20, 40);
    SparseMatrix codes =
        ShortlistCoder.untrained(atoms, Refinement.Descent.of(12, 0.5, 30, nonNegative), 5, 64)
            .code(rows, ExecutionContext.SERIAL);
    assertThat(codes.nonzeros()).isGreaterThan(100);
    int violations = 0;
    for (int i = 0; i < rows.rows(); i++) {
      double[] residual = residual(rows.row(i), codes.row(i), atoms);
      for (int j = 0; j < atoms.rows(); j++) {
        float value = codes.row(i).get(j);
        double slope = dot(residual, atoms.row(j)) - 0.5 * value;
        if (value != 0) {
          assertThat(slope).isCloseTo(12 * Math.signum(value), within(1e-2));
        } else if ((nonNegative ? slope : Math.abs(slope)) > 12.01) {
          violations++; // Its score may be within rounding of another's in the same bucket.
        }
      }
    }
    assertThat(violations).isLessThanOrEqualTo(2);
  }

  @Test
  void aCodeIsTheSameAloneSparseOrInThreadsAndAZeroRowHasNone() {
    DenseMatrix atoms = gaussian(5, 21);
    DenseMatrix rows = gaussian(70, 21);
    Arrays.fill(rows.row(33), 0);
    ShortlistCoder coder =
        ShortlistCoder.untrained(atoms, new Refinement.Pursuit(3, 0.1, 2, false, 0), 2, 16);
    SparseMatrix codes = coder.code(rows, new ExecutionContext(3, Listener.SILENT));
    assertThat(codes.row(33).nonzeros()).isZero();
    assertThat(codes.nonzeros()).isEqualTo(3 * 69);
    for (int i = 0; i < rows.rows(); i++) {
      assertThat(coder.code(rows.slice(i, i + 1).toSparse(), ExecutionContext.SERIAL).row(0))
          .isEqualTo(codes.row(i));
    }
  }

  private static SparseMatrix pursue(
      DenseMatrix atoms, DenseMatrix rows, int nonzeros, boolean nonNegative) {
    return ShortlistCoder.untrained(
            atoms, new Refinement.Pursuit(nonzeros, 0, 32, nonNegative, 0), 2, 16)
        .code(rows, ExecutionContext.SERIAL);
  }

  private DenseMatrix gaussian(int rows, int columns) {
    float[][] values = new float[rows][columns];
    for (float[] row : values) {
      IntStream.range(0, columns).forEach(i -> row[i] = (float) random.nextGaussian());
    }
    return DenseMatrix.of(values);
  }

  /** Multiplies each row by a power of ten, whose exponent is at most this far from 0. */
  private DenseMatrix scaled(DenseMatrix rows, double exponent) {
    for (float[] row : rows.array()) {
      float factor = (float) Math.pow(10, random.nextDouble(-exponent, exponent));
      IntStream.range(0, row.length).forEach(i -> row[i] *= factor);
    }
    return rows;
  }

  private static double[] residual(float[] row, SparseVector code, DenseMatrix atoms) {
    double[] residual = doubles(row);
    for (int atom : code.indices()) {
      Arrays.setAll(residual, i -> residual[i] - (double) code.get(atom) * atoms.row(atom)[i]);
    }
    return residual;
  }

  private static double[] doubles(float[] row) {
    return IntStream.range(0, row.length).mapToDouble(i -> row[i]).toArray();
  }

  private static double dot(double[] a, float[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
  }
}
