package io.sparsefold.benchmarks;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.Datasets;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solvers;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * OMP to an error bound on the 8×8 patches of a noisy picture, against scikit-learn on one core.
 */
final class PatchPursuit {
  private static final int SIDE = 8;
  private static final int ATOMS = 256;
  private static final int PATCHES = 20_000;
  private static final double[] NOISE = {15, 25, 50};

  private PatchPursuit() {}

  static void print(Bench bench, Report report) throws IOException, InterruptedException {
    report.comparisons("OMP to an error bound");
    for (double sigma : NOISE) {
      String work = "A patch at σ = " + Report.figure(sigma);
      DenseMatrix rows = patches(bench, sigma);
      double tolerance = rows.columns() * Math.pow(1.15 * sigma, 2);
      Teacher teacher =
          Teacher.builder()
              .atoms(ATOMS)
              .tolerance(tolerance)
              .normalize(false)
              .iterations(2)
              .build();
      DenseMatrix atoms = DenseMatrix.of(teacher.teach(Dataset.of(rows)).dictionary());
      var outcome =
          new PythonPeer(bench, 1)
              .run(
                  "pursuit",
                  Map.of("rows", rows, "atoms", atoms),
                  tolerance,
                  bench.stopwatch().seconds());
      if (outcome.isEmpty()) {
        report.skip(work, "scikit-learn");
        continue;
      }
      Problem problem = Problem.pursuit(rows.columns(), tolerance);
      SparseMatrix[] codes = new SparseMatrix[1];
      double seconds =
          bench
              .stopwatch()
              .time(
                  () ->
                      codes[0] =
                          Solvers.solve(
                                  CodingTask.of(Dictionary.of(atoms), problem, rows),
                                  ExecutionContext.SERIAL)
                              .codes());
      report.compare(
          work,
          "scikit-learn " + outcome.get().description(),
          seconds / rows.rows(),
          outcome.get().seconds() / rows.rows(),
          check(atoms, rows, codes[0], outcome.get().answer().toSparse(), tolerance));
    }
  }

  /** Every code must be within the bound, with no more atoms than the peer's on average. */
  private static Check check(
      DenseMatrix atoms,
      DenseMatrix rows,
      SparseMatrix ours,
      SparseMatrix theirs,
      double tolerance) {
    double worst =
        Arrays.stream(ReconstructionErrors.of(atoms, rows, ours, ExecutionContext.SERIAL))
            .max()
            .orElse(0);
    return Check.of(
        worst <= 1.001 * tolerance && ours.nonzeros() <= 1.01 * theirs.nonzeros(),
        "%.2f atoms against %.2f",
        (double) ours.nonzeros() / rows.rows(),
        (double) theirs.nonzeros() / rows.rows());
  }

  /** Patches at random places, on a scale from 0 to 255, with noise and less their means. */
  private static DenseMatrix patches(Bench bench, double sigma) {
    try (Dataset picture = Datasets.open(bench.data() + "/bsd68/test001.png")) {
      float[] pixels = picture.read().rows().toDense().row(0);
      int height = picture.rowShape().get(0);
      int width = picture.rowShape().get(1);
      SplittableRandom random = new SplittableRandom(0);
      for (int p = 0; p < pixels.length; p++) {
        pixels[p] = (float) (pixels[p] + sigma * random.nextGaussian());
      }
      float[][] patches = new float[bench.small() ? 1000 : PATCHES][SIDE * SIDE];
      float[] cut = new float[SIDE * SIDE];
      for (float[] patch : patches) {
        int corner = random.nextInt(height - SIDE + 1) * width + random.nextInt(width - SIDE + 1);
        for (int y = 0; y < SIDE; y++) {
          System.arraycopy(pixels, corner + y * width, cut, y * SIDE, SIDE);
        }
        new CenterRow().apply(cut, cut.length, patch);
      }
      return DenseMatrix.of(patches);
    }
  }
}
