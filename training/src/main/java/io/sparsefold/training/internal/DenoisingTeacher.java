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
    if (lacks(given, "method", "gamma", "graph", "tolerance")) {
      builder.method(Method.LASSO);
    }
    if (noisy && lacks(given, "standardize")) {
      builder.standardize(false); // Noise has one size in every column, and so must an error.
    }
    if (!patches) {
      return builder.build();
    }
    if (lacks(given, "center")) {
      builder.center(Centering.ROWS);
    }
    if (lacks(given, "normalize")) {
      builder.normalize(false);
    }
    if (lacks(given, "atoms", "dictionary")) {
      builder.atoms(ATOMS);
    }
    if (lacks(given, "lambda", "lambda_fraction", "nonzeros", "tolerance")) {
      builder.lambdaFraction(LAMBDA_FRACTION);
    }
    if (lacks(given, "sample")) {
      builder.sample(SAMPLE);
    }
    return builder.build();
  }

  private static boolean lacks(Map<String, Object> settings, String... keys) {
    return Stream.of(keys).noneMatch(settings::containsKey);
  }
}
