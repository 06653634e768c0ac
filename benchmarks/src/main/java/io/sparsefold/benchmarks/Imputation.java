package io.sparsefold.benchmarks;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.data.Datasets;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.preparation.Moments;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * The error of filled values, beside scikit-learn's imputers. Every method sees only the rows with
 * gaps, and the hidden values choose no setting.
 */
final class Imputation {
  private static final int ROWS = 2000;
  private static final int PEER_ROUNDS = 3;
  private static final double[] SHARES = {0.1, 0.3, 0.5};

  /** The share of the observed values that is hidden too, to choose settings by. */
  private static final double VALIDATION_SHARE = 0.05;

  private static final double[] LAMBDAS = {0.03, 0.01, 0.003};
  private static final double TAUGHT_LAMBDA = 0.03;
  private static final double RIDGE = 0.1;
  private static final int VALIDATION_ROWS = 500;

  private record Candidate(String name, Model model, double lambda, double error) {}

  private Imputation() {}

  static void print(Bench bench, Report report) throws IOException, InterruptedException {
    report.table(
        "Root mean square error of filled values",
        "Data",
        "Missing",
        "Column means",
        "Defaults",
        "Validated",
        "Its settings",
        "`KNNImputer`",
        "`IterativeImputer`");
    for (String name : List.of("USPS", "Samson", "Gestures")) {
      DenseMatrix truth = read(name, bench);
      for (double share : SHARES) {
        compare(name, truth, share, bench, report);
      }
    }
  }

  static DenseMatrix read(String name, Bench bench) {
    String folder = bench.data() + "/";
    return switch (name) {
      case "USPS" -> sample(bench, Datasets.open(folder + "usps/usps.h5:train/data"));
      case "Samson" ->
          sample(bench, Datasets.builder().transpose(true).open(folder + "samson/samson_1.mat:V"));
      default ->
          standardized(
              sample(
                  bench,
                  Datasets.open(
                      Stream.of("a1", "a2", "a3", "b1", "b3", "c1", "c3")
                          .map(file -> folder + "gesture-phase/" + file + "_va3.csv")
                          .toArray(String[]::new))));
    };
  }

  static void compare(String name, DenseMatrix truth, double share, Bench bench, Report report)
      throws IOException, InterruptedException {
    SplittableRandom random = new SplittableRandom(1);
    DenseMatrix rows = hidden(truth, share, random);
    Model plain = teacher().build().teach(Dataset.of(rows));
    Candidate best = validated(rows, hidden(rows, VALIDATION_SHARE, random));
    float[][] means = new float[rows.rows()][];
    Arrays.fill(means, Moments.of(rows).center());
    report.row(
        name,
        Math.round(100 * share) + "%",
        Report.figure(error(DenseMatrix.of(means), rows, truth)),
        Report.figure(error(fill(plain, plain.lambda(), rows), rows, truth)),
        Report.figure(error(fill(best.model, best.lambda, rows), rows, truth)),
        best.name + ", λ = " + Report.figure(best.lambda),
        peer(bench, "knn_imputer", rows, truth),
        peer(bench, "iterative_imputer", rows, truth, bench.small() ? 1 : PEER_ROUNDS));
  }

  /** The settings that best fill the values which the rows have, and a copy with fewer has not. */
  private static Candidate validated(DenseMatrix rows, DenseMatrix fewer) {
    Dataset taught = Dataset.of(fewer);
    Model lasso = teacher().lambda(TAUGHT_LAMBDA).build().teach(taught);
    Model net =
        teacher()
            .lambda(TAUGHT_LAMBDA)
            .ridge(RIDGE)
            .center(Centering.COLUMNS)
            .build()
            .teach(taught);
    int count = Math.min(VALIDATION_ROWS, rows.rows());
    DenseMatrix given = fewer.slice(0, count);
    List<Candidate> candidates = new ArrayList<>();
    for (Model model : List.of(lasso, net)) {
      for (double lambda : LAMBDAS) {
        double error = error(fill(model, lambda, given), given, rows.slice(0, count));
        candidates.add(
            new Candidate(model.equals(net) ? "elastic net" : "lasso", model, lambda, error));
      }
    }
    return Collections.min(candidates, Comparator.comparingDouble(Candidate::error));
  }

  private static Teacher.Builder teacher() {
    return Teacher.builder().missing(Missing.MASK).threads(1);
  }

  private static DenseMatrix fill(Model model, double lambda, DenseMatrix rows) {
    SparseMatrix codes =
        ExactEncoder.builder(model).missing(Missing.MASK).lambda(lambda).build().encode(rows);
    float[][] filled = new float[rows.rows()][];
    Arrays.setAll(filled, i -> model.reconstruct(rows.row(i), codes.row(i)));
    return DenseMatrix.of(filled);
  }

  private static String peer(
      Bench bench, String task, DenseMatrix rows, DenseMatrix truth, double... numbers)
      throws IOException, InterruptedException {
    return new PythonPeer(bench, 1)
        .run(task, Map.of("rows", rows), numbers)
        .map(outcome -> Report.figure(error(outcome.answer(), rows, truth)))
        .orElse("skipped");
  }

  /** Over the values that the truth has, and the given rows do not. */
  private static double error(DenseMatrix filled, DenseMatrix given, DenseMatrix truth) {
    double sum = 0;
    long count = 0;
    for (int i = 0; i < truth.rows(); i++) {
      for (int j = 0; j < truth.columns(); j++) {
        if (Float.isNaN(given.row(i)[j]) && !Float.isNaN(truth.row(i)[j])) {
          sum += Math.pow(filled.row(i)[j] - truth.row(i)[j], 2);
          count++;
        }
      }
    }
    return Math.sqrt(sum / count);
  }

  private static DenseMatrix hidden(DenseMatrix rows, double share, SplittableRandom random) {
    float[][] result = new float[rows.rows()][rows.columns()];
    for (int i = 0; i < result.length; i++) {
      for (int j = 0; j < rows.columns(); j++) {
        result[i][j] = random.nextDouble() < share ? Float.NaN : rows.row(i)[j];
      }
    }
    return DenseMatrix.of(result);
  }

  private static DenseMatrix sample(Bench bench, Dataset data) {
    try (data) {
      return data.sample(bench.small() ? 100 : ROWS, 0).read().rows().toDense();
    }
  }

  /** So that columns in different units count alike in the error. */
  private static DenseMatrix standardized(DenseMatrix rows) {
    Moments moments = Moments.of(rows);
    for (float[] row : rows.array()) {
      for (int j = 0; j < row.length; j++) {
        row[j] = (float) ((row[j] - moments.means()[j]) / Math.sqrt(moments.variances()[j]));
      }
    }
    return rows;
  }
}
