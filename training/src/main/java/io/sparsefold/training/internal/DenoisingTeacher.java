package io.sparsefold.training.internal;

import io.sparsefold.models.Method;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.Teacher;
import java.util.Map;
import java.util.stream.Stream;

/** The defaults of a teacher whose dictionary is only where a {@link DenoisingTask} starts. */
public final class DenoisingTeacher {
  // For patches of images. Tuned on train400 with a noise of 25, against set12.
  private static final int ATOMS = 256;
  private static final double LAMBDA_FRACTION = 0.01;
  private static final int SAMPLE = 30_000;

  private DenoisingTeacher() {}

  /** A teacher with these defaults for all that it was not given. */
  public static Teacher of(Teacher teacher, boolean noisy, boolean patches) {
    Map<String, Object> given = teacher.settings();
    Teacher.Builder builder = teacher.toBuilder();
    unless(given, () -> builder.method(Method.LASSO), "method", "gamma", "graph", "tolerance");
    if (noisy) { // Noise has one size in every column, and so must an error.
      unless(given, () -> builder.standardize(false), "standardize");
    }
    if (patches) {
      unless(given, () -> builder.center(Centering.ROWS), "center");
      unless(given, () -> builder.normalize(false), "normalize");
      unless(given, () -> builder.atoms(ATOMS), "atoms", "dictionary");
      unless(
          given,
          () -> builder.lambdaFraction(LAMBDA_FRACTION),
          "lambda",
          "lambda_fraction",
          "nonzeros",
          "tolerance");
      unless(given, () -> builder.sample(SAMPLE), "sample");
    }
    return builder.build();
  }

  private static void unless(Map<String, Object> given, Runnable setting, String... keys) {
    if (Stream.of(keys).noneMatch(given::containsKey)) {
      setting.run();
    }
  }
}
