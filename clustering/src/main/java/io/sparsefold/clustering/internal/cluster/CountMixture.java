package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.internal.prediction.NeighborVote;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A mixture model of rows of counts, fitted by EM. Rows of 0 and 1 are independent Bernoulli
 * variables. Other counts are multinomial given their total, whose logarithm is normal in each
 * cluster. Unlike k-means, it weights a rare column as much as its evidence deserves.
 */
final class CountMixture {
  private static final int MAX_ITERATIONS = 50;
  private static final double TOLERANCE = 1e-4;
  private static final double PSEUDOCOUNT = 0.5;
  private static final double MIN_RESPONSIBILITY = 1e-4;
  private static final double MIN_VARIANCE = 0.01;

  private final Matrix rows;
  private final double[] logTotals;
  private final double[] columnMeans;
  private final boolean binary;
  private final double density;

  /** The most likely cluster of each row, and the mean log-likelihood of a row. */
  record Fit(int[] ids, double logLikelihood) {}

  private CountMixture(Matrix rows) {
    this.rows = rows;
    this.logTotals = new double[rows.rows()];
    this.columnMeans = new double[rows.columns()];
    long nonzeros = 0;
    float largest = 0;
    for (int i = 0; i < rows.rows(); i++) {
      double total = 0;
      for (float value : RowOps.stored(rows, i)) {
        total += value;
        nonzeros += value > 0 ? 1 : 0;
        largest = Math.max(largest, value);
      }
      logTotals[i] = Math.log1p(total);
      RowOps.add(rows, i, 1.0 / rows.rows(), columnMeans);
    }
    this.binary = largest <= 1;
    this.density = (double) nonzeros / rows.rows() / rows.columns();
  }

  /** The model of these rows, if every value is a whole number of 0 or more. */
  static Optional<CountMixture> of(Matrix rows) {
    for (int i = 0; i < rows.rows(); i++) {
      for (float value : RowOps.stored(rows, i)) {
        if (value < 0 || value != Math.rint(value)) {
          return Optional.empty();
        }
      }
    }
    return Optional.of(new CountMixture(rows));
  }

  /** The share of the values that are not zero. */
  double density() {
    return density;
  }

  /** Runs EM from a partition. A cluster may end up empty. */
  Fit fit(int[] start, int clusters, ExecutionContext context) {
    float[][] responsibilities = new float[rows.rows()][clusters];
    IntStream.range(0, start.length).forEach(i -> responsibilities[i][start[i]] = 1);
    double likelihood = Double.NEGATIVE_INFINITY;
    double gain = 1;
    for (int iteration = 0; iteration < MAX_ITERATIONS && gain > TOLERANCE; iteration++) {
      context.stopIfCancelled();
      double previous = likelihood;
      likelihood = step(responsibilities, clusters, context);
      gain = Math.abs(likelihood - previous);
    }
    return new Fit(
        Arrays.stream(responsibilities).mapToInt(NeighborVote::best).toArray(), likelihood);
  }

  /** An M step and then an E step, which replaces the responsibilities. */
  private double step(float[][] responsibilities, int clusters, ExecutionContext context) {
    List<Component> components = context.map(clusters, c -> component(responsibilities, c));
    DenseMatrix weights = DenseMatrix.of(clusters, rows.columns(), c -> components.get(c).weights);
    DenseMatrix products = PackedMatrix.transposeOf(weights).product(rows);
    double likelihood = 0;
    for (int i = 0; i < rows.rows(); i++) {
      float[] logs = products.row(i);
      for (int c = 0; c < clusters; c++) {
        Component one = components.get(c);
        double offset = binary ? 0 : logTotals[i] - one.meanLogTotal;
        logs[c] += (float) (one.intercept - offset * offset / (2 * one.variance));
      }
      double[] posterior = StoredPredictor.softmax(logs, 1);
      int best = NeighborVote.best(logs);
      likelihood += (logs[best] - Math.log(posterior[best])) / rows.rows();
      for (int c = 0; c < clusters; c++) {
        responsibilities[i][c] = (float) posterior[c];
      }
    }
    return likelihood;
  }

  /** A cluster's log-density, which is linear in the row, and the moments of its log totals. */
  private record Component(
      float[] weights, double intercept, double meanLogTotal, double variance) {}

  private Component component(float[][] responsibilities, int cluster) {
    double[] counts = new double[rows.columns()];
    double size = 1e-9;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < rows.rows(); i++) {
      double share = responsibilities[i][cluster];
      if (share > MIN_RESPONSIBILITY) {
        RowOps.add(rows, i, share, counts);
        size += share;
        sum += share * logTotals[i];
        squares += share * logTotals[i] * logTotals[i];
      }
    }
    float[] weights = new float[counts.length];
    double intercept = Math.log(size / rows.rows());
    double total = Arrays.stream(counts).sum() + PSEUDOCOUNT * counts.length;
    for (int j = 0; j < counts.length; j++) {
      if (binary) { // Two average rows are the prior.
        double chance =
            Math.max(1e-9, Math.min(1 - 1e-9, (counts[j] + 2 * columnMeans[j]) / (size + 2)));
        weights[j] = (float) Math.log(chance / (1 - chance));
        intercept += Math.log1p(-chance);
      } else {
        weights[j] = (float) Math.log((counts[j] + PSEUDOCOUNT) / total);
      }
    }
    double variance = MIN_VARIANCE + Math.max(0, squares - sum * sum / size) / size;
    return new Component(
        weights, binary ? intercept : intercept - Math.log(variance) / 2, sum / size, variance);
  }
}
