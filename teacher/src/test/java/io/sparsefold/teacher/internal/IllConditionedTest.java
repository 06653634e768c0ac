package io.sparsefold.teacher.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.lasso.Certificate;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.TeachingResult;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every solver on hard dictionaries, against exhaustive search with EJML's QR in double. */
class IllConditionedTest {
  private static final int ROWS = 3;

  static List<String> solvers() {
    return Solvers.names().stream()
        .filter(name -> Solvers.named(name).whyNot(convexTask(new Random(0), 1)).isEmpty())
        .toList();
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aConvexSolverReachesTheOptimum(String solver) {
    for (int seed = 0; seed < (solver.equals("active-set") ? 300 : 12); seed++) {
      Random random = new Random(seed * 7919L);
      CodingTask task = convexTask(random, pick(random, 0, 0, 0, 1e-6, 0.1));
      if (Solvers.named(solver).whyNot(task).isPresent()) {
        continue;
      }
      Heard heard = new Heard();
      Solution solution = Solvers.solve(solver, task, new ExecutionContext(1, heard));
      assertThat(heard.warnings.isEmpty()).isEqualTo(solution.converged());
      for (int i = 0; i < ROWS; i++) {
        double empty = Truth.objective(task, i, Codes.zeros(1, task.dictionary().size()).row(0));
        assertThat(Truth.objective(task, i, solution.codes().row(i)))
            .as("seed %s, row %s", seed, i)
            .isLessThanOrEqualTo(Math.min(empty, 1.001 * best(task, i) + 1e-9 * empty));
        assertThat(violation(task, i, solution.codes().row(i)))
            .as("the certificate of seed %s, row %s", seed, i)
            .isLessThanOrEqualTo(2 * Certificate.MAX_RAISE * (solution.certificate() + 2e-7));
      }
    }
  }

  @Test
  void pursuitFitsAsWellAsInDouble() {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed * 7919L);
      DenseMatrix atoms = decays(40, 60, pick(random, 0, 6), random);
      int nonzeros = 4 + random.nextInt(7);
      Problem problem =
          new Problem(Method.OMP, 0, 0, 0, false, nonzeros, 0, Problem.Edges.binary(3));
      CodingTask task =
          CodingTask.of(Dictionary.of(atoms), problem, rows(atoms, pick(random, 0, 0.01), random));
      SparseMatrix codes = task.codes(ExecutionContext.SERIAL);
      for (int i = 0; i < ROWS; i++) {
        SparseVector code = codes.row(i);
        SparseVector refitted = fit(task, i, code.indices(), new int[code.nonzeros()]);
        assertThat(code.nonzeros()).isBetween(1, nonzeros);
        assertThat(Truth.objective(task, i, code))
            .as("seed %s", seed)
            .isLessThanOrEqualTo(1.001 * Truth.objective(task, i, refitted) + 1e-11);
      }
    }
  }

  @Test
  void graphscOnAtomsOfUnequalLengthIsOptimalForEachRowGivenTheOthers() {
    Random random = new Random(3);
    DenseMatrix atoms = decays(12, 20, 3, random);
    DenseMatrix rows = rows(atoms, 0.01, random);
    Graph chain = new Graph(new int[][] {{1}, {0, 2}, {1}}, new float[][] {{1}, {1, 1}, {1}});
    CodingTask task =
        CodingTask.of(Dictionary.of(atoms), Problem.of(Method.GRAPHSC, 1e-3, 1e-4), rows)
            .withGraph(chain);
    SparseMatrix exact = task.codes(ExecutionContext.SERIAL);
    double objective = Objective.of(task, exact, ExecutionContext.SERIAL);
    SparseMatrix lasso = task.lasso().codes(ExecutionContext.SERIAL);
    assertThat(objective).isLessThan(1.0001 * Objective.of(task, lasso, ExecutionContext.SERIAL));
    for (String solver : List.of("ista", "feature-sign")) {
      SparseMatrix codes = Solvers.solve(solver, task, ExecutionContext.SERIAL).codes();
      assertThat(Objective.of(task, codes, ExecutionContext.SERIAL) / objective)
          .isCloseTo(1, within(1e-3));
    }
    CodingTask tied = task.withReference(chain, exact);
    SparseMatrix again = Solvers.solve("active-set", tied, ExecutionContext.SERIAL).codes();
    assertThat(
            Objective.of(tied, exact, ExecutionContext.SERIAL)
                / Objective.of(tied, again, ExecutionContext.SERIAL))
        .isCloseTo(1, within(1e-4));
  }

  @Test
  void teachesOnDecayCurves() {
    DenseMatrix rows = decays(150, 40, 0, new Random(1));
    for (Method method : Method.values()) {
      TeachingResult lesson =
          Teacher.builder()
              .method(method)
              .atoms(24)
              .nonzeros(10)
              .threads(1)
              .build()
              .fit(Dataset.of(rows), Listener.SILENT);
      double[] errors =
          ReconstructionErrors.of(
              lesson.model().dictionaryMatrix(),
              rows,
              lesson.codes().read().rows().toSparse(),
              ExecutionContext.SERIAL);
      assertThat(Arrays.stream(errors).max().orElseThrow()).as("%s", method).isLessThan(1);
    }
  }

  /** Five atoms with a condition number of up to 1e8, and then lengths from 1e-6 to 1e6. */
  private static CodingTask convexTask(Random random, double ridge) {
    double condition = pick(random, 1, 1e2, 1e4, 1e6, 1e8);
    double decades = pick(random, 0, 0, 2, 6);
    int width = 5 + random.nextInt(6);
    DMatrixRMaj left = RandomMatrices_DDRM.orthogonal(5, 5, random);
    DMatrixRMaj right = RandomMatrices_DDRM.orthogonal(width, 5, random);
    float[][] atoms = new float[5][width];
    for (int k = 0; k < 5; k++) {
      double gain = Math.pow(10, decades * (2 * random.nextDouble() - 1));
      for (int j = 0; j < width; j++) {
        double sum = 0;
        for (int c = 0; c < 5; c++) {
          sum += left.get(k, c) * Math.pow(condition, -c / 4.0) * right.get(j, c);
        }
        atoms[k][j] = (float) (gain * sum);
      }
    }
    double lambda = pick(random, 0, 1e-9, 1e-7, 1e-5, 1e-3, 0.1);
    Problem problem =
        new Problem(
            Method.LASSO,
            ridge == 1 ? 0.1 : lambda,
            0,
            ridge == 1 ? 1e12 : ridge,
            random.nextInt(3) == 0,
            0,
            0,
            Problem.Edges.binary(3));
    DenseMatrix matrix = DenseMatrix.of(atoms);
    return CodingTask.of(
        Dictionary.of(matrix), problem, rows(matrix, pick(random, 0, 0.01, 1), random));
  }

  /** The least objective of any support and signs, among codes whose rounding does no harm. */
  private static double best(CodingTask task, int row) {
    double best = Double.POSITIVE_INFINITY;
    for (int pattern = 0; pattern < 243; pattern++) {
      int digits = pattern;
      int[] all = IntStream.of(1, 3, 9, 27, 81).map(power -> digits / power % 3 - 1).toArray();
      int[] support = IntStream.range(0, 5).filter(k -> all[k] != 0).toArray();
      SparseVector code =
          fit(task, row, support, Arrays.stream(support).map(k -> all[k]).toArray());
      if (!task.problem().nonNegative() || IntStream.range(0, 5).allMatch(k -> code.get(k) >= 0)) {
        double objective = Truth.objective(task, row, code);
        for (int k : code.indices()) {
          objective += 1e-14 * code.get(k) * code.get(k) * task.dictionary().squaredLength(k);
        }
        best = objective < best ? objective : best;
      }
    }
    return best;
  }

  /** The stationary point for a support and its signs, in floats. */
  private static SparseVector fit(CodingTask task, int row, int[] support, int[] signs) {
    int size = support.length;
    int width = task.rows().columns();
    float[] values = new float[size];
    if (size > 0) {
      DMatrixRMaj a = new DMatrixRMaj(width + size, size);
      DMatrixRMaj x = new DMatrixRMaj(width + size, 1);
      for (int j = 0; j < width; j++) {
        x.set(j, task.rows().toDense().row(row)[j]);
        for (int i = 0; i < size; i++) {
          a.set(j, i, task.dictionary().atoms().row(support[i])[j]);
        }
      }
      // ½(δz + λs/δ)² is ½δ²z² + λsz and a constant, so least squares takes the ℓ1 term too.
      for (int i = 0; i < size; i++) {
        double delta =
            Math.sqrt(task.problem().ridge() + 1e-14 * task.dictionary().squaredLength(support[i]));
        a.set(width + i, i, delta);
        x.set(width + i, -task.problem().lambda() * signs[i] / delta);
      }
      LinearSolverDense<DMatrixRMaj> qr = LinearSolverFactory_DDRM.qr(width + size, size);
      DMatrixRMaj z = new DMatrixRMaj(size, 1);
      qr.setA(a);
      qr.solve(x, z);
      for (int i = 0; i < size; i++) {
        values[i] = (float) z.get(i);
      }
    }
    return Codes.gather(task.dictionary().size(), support, values, size);
  }

  /** The largest violation over its atom's length, relative to the row's length. */
  private static double violation(CodingTask task, int row, SparseVector code) {
    Problem problem = task.problem();
    double[] residual = Truth.residual(task, row, code);
    double worst = 0;
    for (int k = 0; k < task.dictionary().size(); k++) {
      double slope = Truth.correlation(task, residual, k) - problem.ridge() * code.get(k);
      double violation =
          code.get(k) != 0
              ? Math.abs(slope - problem.lambda() * Math.signum(code.get(k)))
              : (problem.nonNegative() ? slope : Math.abs(slope)) - problem.lambda();
      worst =
          Math.max(
              worst, violation / Math.sqrt(task.dictionary().squaredLength(k) + problem.ridge()));
    }
    return worst;
  }

  /** Exponential decays of random rates, whose lengths are within so many decades of 1. */
  private static DenseMatrix decays(int count, int width, double decades, Random random) {
    float[][] curves = new float[count][width];
    for (float[] curve : curves) {
      double rate = 0.3 + 12 * random.nextDouble();
      for (int j = 0; j < width; j++) {
        curve[j] = (float) Math.exp(-rate * j / width);
      }
      rescale(curve, Math.pow(10, decades * (2 * random.nextDouble() - 1)));
    }
    return DenseMatrix.of(curves);
  }

  /** Unit rows: sums of three atoms' directions, and noise. */
  private static DenseMatrix rows(DenseMatrix atoms, double noise, Random random) {
    float[][] rows = new float[ROWS][atoms.columns()];
    for (float[] row : rows) {
      for (int term = 0; term < 3; term++) {
        float[] atom = atoms.row(random.nextInt(atoms.rows())).clone();
        rescale(atom, 0.2 + random.nextDouble());
        for (int j = 0; j < row.length; j++) {
          row[j] += (float) (atom[j] + noise * random.nextGaussian());
        }
      }
      rescale(row, 1);
    }
    return DenseMatrix.of(rows);
  }

  private static void rescale(float[] row, double length) {
    Kernels.scale(
        (float) (length / Math.sqrt(Kernels.dot(row, row, row.length))), row, row, row.length);
  }

  private static double pick(Random random, double... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
