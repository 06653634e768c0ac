package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.eval.internal.metrics.CodeErrorMetrics;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.GuardedEncoder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The guard on USPS's test rows, on shifted and inverted copies of them, and on noise. */
final class Guard {
  private static final int SIDE = 16;

  private Guard() {}

  static void print(Bench bench, Report report) {
    Workload usps = bench.usps();
    Model model = usps.trained(Method.SRSC, EncoderKind.FOLD);
    DenseMatrix test = usps.test();
    SplittableRandom random = new SplittableRandom(1);
    Map<String, DenseMatrix> sets = new LinkedHashMap<>();
    sets.put("Ordinary", test);
    for (int shift : new int[] {1, 2, 3}) {
      sets.put(
          "Shifted by " + shift, changed(test, (row, j) -> j % SIDE < shift ? 0 : row[j - shift]));
    }
    sets.put("Inverted", changed(test, (row, j) -> 1 - row[j]));
    sets.put("Uniform noise", changed(test, (row, j) -> random.nextFloat()));

    report.table(
        "The guard on USPS: mean squared distance to the exact codes",
        "Rows",
        "Unguarded",
        "Guarded",
        "Solved exactly");
    Encoder plain = model.encoder();
    Encoder exact = ExactEncoder.of(model);
    sets.forEach(
        (name, rows) -> {
          GuardedEncoder guarded = GuardedEncoder.of(model, Listener.SILENT);
          SparseMatrix truth = exact.encode(rows);
          report.row(
              name,
              error(plain.encode(rows), truth),
              error(guarded.encoder().encode(rows), truth),
              Report.figure(100.0 * (double) guarded.fallbacks() / rows.rows()) + "%");
        });

    GuardedEncoder guarded = GuardedEncoder.of(model, Listener.SILENT);
    DenseMatrix passing =
        test.select(
            IntStream.range(0, test.rows())
                .filter(
                    i -> guarded.encoder().encode(test.row(i)).equals(plain.encode(test.row(i))))
                .toArray());
    report.table("Its cost on one core", "Rows", "Unguarded, a row", "Guarded", "Ratio");
    for (DenseMatrix rows : List.of(passing, test)) {
      double[] seconds =
          bench.stopwatch().race(() -> plain.encode(rows), () -> guarded.encoder().encode(rows));
      report.row(
          rows.equals(test)
              ? "All ordinary rows, with the exact solves"
              : "Those that pass: the check alone",
          Report.time(seconds[0] / rows.rows()),
          Report.time(seconds[1] / rows.rows()),
          Report.ratio(seconds[1] / seconds[0]));
    }
  }

  private interface Pixel {
    float at(float[] row, int column);
  }

  private static DenseMatrix changed(DenseMatrix rows, Pixel pixel) {
    float[][] values = new float[rows.rows()][rows.columns()];
    for (int i = 0; i < values.length; i++) {
      for (int j = 0; j < rows.columns(); j++) {
        values[i][j] = pixel.at(rows.row(i), j);
      }
    }
    return DenseMatrix.of(values);
  }

  private static String error(SparseMatrix codes, SparseMatrix truth) {
    return Report.figure(CodeErrorMetrics.of(Method.SRSC, codes, truth).error());
  }
}
