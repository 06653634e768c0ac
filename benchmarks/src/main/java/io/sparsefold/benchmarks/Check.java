package io.sparsefold.benchmarks;

import io.sparsefold.core.Matrix;
import java.util.Arrays;
import java.util.Locale;

/** Whether two sides of a comparison gave the same answer, and by what measure. */
record Check(boolean holds, String measure) {
  /** Codes that should differ only by rounding. */
  static Check sameCodes(Matrix ours, Matrix theirs) {
    double difference = Math.sqrt(relativeError(ours, theirs));
    return of(difference < 1e-3, "codes differ by %.0e", difference);
  }

  /** Learned codes, which must at least beat predicting zeros. */
  static Check prediction(Matrix learned, Matrix exact) {
    double error = relativeError(learned, exact);
    return of(error < 1, "error is %.1f%% of the codes' energy", 100 * error);
  }

  /** Our objective must be no worse than theirs, beyond a relative tolerance. */
  static Check objectives(double ours, double theirs, double tolerance) {
    return of(ours <= (1 + tolerance) * theirs, "objective %.5f against %.5f", ours, theirs);
  }

  static Check of(boolean holds, String format, double... values) {
    return new Check(
        holds, String.format(Locale.ROOT, format, Arrays.stream(values).boxed().toArray()));
  }

  /** The squared distance to the truth, as a share of its energy. */
  private static double relativeError(Matrix guess, Matrix truth) {
    float[] guessed = new float[truth.columns()];
    float[] wanted = new float[truth.columns()];
    double error = 0;
    double energy = 0;
    for (int i = 0; i < truth.rows(); i++) {
      guess.copyRow(i, guessed);
      truth.copyRow(i, wanted);
      for (int k = 0; k < wanted.length; k++) {
        error += Math.pow(guessed[k] - wanted[k], 2);
        energy += Math.pow(wanted[k], 2);
      }
    }
    return error / energy;
  }
}
