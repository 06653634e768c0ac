package io.sparsefold.teacher.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.teacher.internal.preparation.Moments;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Prepared rows whose true codes are known, and the solvers' settings that come nearest to those.
 */
public record KnownCodes(Dictionary dictionary, Matrix rows, SparseMatrix codes) {
  /** The rows that a setting is chosen on. */
  private static final int TRIED_ROWS = 128;

  /** The halvings of a row's length that may leave every code empty, and so gain nothing. */
  private static final int FIRST_STEPS = 5;

  /** After so many, only rounding is left to fit. */
  private static final int PURSUIT_STEPS = 19;

  /** After so many, the lasso is near −70 dB without noise, and soon takes ten times as long. */
  private static final int LASSO_STEPS = 14;

  /** Refuses a set of codes that does not pair off with a set of rows. */
  public static void requirePaired(Sample rows, Sample codes) {
    String needed = rows.total() + ", one for each row";
    Require.that(codes.total() == rows.total(), "the number of true codes", needed, codes.total());
  }

  /** The codes of a sample, which must be finite and not all zero. */
  public static SparseMatrix checked(Matrix codes, String name) {
    SparseMatrix sparse = finite(codes, name).toSparse();
    if (sparse.nonzeros() == 0) {
      throw Locations.refusal(name, "every true code is zero, so there is nothing to recover");
    }
    return sparse;
  }

  /** Some named values, which must be finite. */
  public static Matrix finite(Matrix values, String name) {
    return Locations.withLocation(
        name, () -> Preprocessing.none(values.columns()).apply(values, ExecutionContext.SERIAL));
  }

  /** Whether no value of some codes is below zero. */
  public static boolean areNonNegative(SparseMatrix codes) {
    return IntStream.range(0, codes.rows())
        .mapToObj(codes::row)
        .allMatch(code -> IntStream.range(0, code.nonzeros()).allMatch(i -> code.values()[i] >= 0));
  }

  /** The lasso at its best λ. */
  public Problem bestLasso(boolean nonNegative, ExecutionContext context) {
    return best(
        level ->
            Problem.of(Method.LASSO, level * dictionary.longest(), 0).withNonNegative(nonNegative),
        LASSO_STEPS,
        context);
  }

  /** Matching pursuit at its best tolerance. */
  public Problem bestPursuit(boolean nonNegative, ExecutionContext context) {
    int most = Math.min(dictionary.size(), dictionary.width());
    return best(
        level -> Problem.pursuit(most, level * level).withNonNegative(nonNegative),
        PURSUIT_STEPS,
        context);
  }

  /** The exact solver of a problem. */
  public Coder solver(Problem problem) {
    return (some, context) -> CodingTask.of(dictionary, problem, some).codes(context);
  }

  /** The mean squared distance from the first rows' codes to their true ones. */
  public double error(SparseMatrix found) {
    double sum = 0;
    for (int i = 0; i < found.rows(); i++) {
      SparseVector code = found.row(i);
      sum += code.dot(code) - 2 * code.dot(codes.row(i)) + codes.row(i).dot(codes.row(i));
    }
    return sum / found.rows();
  }

  /** Halves a setting while the error falls, and then looks between the steps. */
  private Problem best(DoubleFunction<Problem> at, int steps, ExecutionContext context) {
    Matrix tried = rows.slice(0, Math.min(TRIED_ROWS, rows.rows()));
    Map<Double, Double> errors = new TreeMap<>();
    Function<Double, Double> error =
        level -> error(solver(at.apply(level)).code(tried, context.quiet()));
    double length = Math.max(Float.MIN_NORMAL, Math.sqrt(Moments.of(tried).energy()));
    double best = length;
    for (int step = 1; step <= steps; step++) {
      double level = length / (1 << step);
      double share = errors.computeIfAbsent(level, error) / errors.computeIfAbsent(best, error);
      if (share < 0.99 || share == 1) { // A pursuit's codes may stay the same for several steps.
        best = level;
      } else if (step > FIRST_STEPS) {
        break;
      }
    }
    for (double step = Math.sqrt(2); step > 1.05; step = Math.sqrt(step)) {
      best =
          Collections.min(
              List.of(best, best * step, best / step),
              Comparator.comparing(level -> errors.computeIfAbsent(level, error)));
    }
    return at.apply(best);
  }
}
