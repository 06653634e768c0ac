package io.sparsefold.clustering.internal.classify;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Model;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.Problem;
import de.bwaldvogel.liblinear.SolverType;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.models.internal.prediction.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A one-against-the-rest linear SVM with squared hinge loss, by LIBLINEAR (Fan et al. 2008).
 *
 * @param rotated the rows, as {@link RowSpan} leaves them
 * @param features those times the scale, each with a 1 for the intercept
 * @param cost null to choose it by cross-validation among the labelled rows alone
 */
public record LinearSvm(
    Matrix rows,
    Matrix rotated,
    double scale,
    Feature[][] features,
    @Nullable Double cost,
    long seed)
    implements InductiveClassifier {
  private static final double[] COSTS = {0.25, 1, 4, 16, 64, 256};
  private static final double DEFAULT_COST = 4;
  private static final int FOLDS = 5;
  private static final int ROWS_TO_CHOOSE_COST = 1500;
  private static final double TOLERANCE = 0.1;
  private static final int BYTES_PER_VALUE = 68;

  static {
    Linear.disableDebugOutput();
  }

  /**
   * Prepares rows for any number of fits. All are divided by the median length of the first {@code
   * training} rows, so that a cost means the same in any units.
   */
  public static LinearSvm of(Matrix rows, int training, long seed, ExecutionContext context) {
    Matrix rotated = RowSpan.ifSmaller(rows, context);
    SparseMatrix sparse = rotated.toSparse();
    requireHeap(sparse.rows(), (double) sparse.nonzeros());
    double[] squares =
        IntStream.range(0, training)
            .mapToDouble(i -> sparse.row(i).dot(sparse.row(i)))
            .filter(square -> square > 0)
            .sorted()
            .toArray();
    double scale = squares.length == 0 ? 1 : 1 / Math.sqrt(squares[squares.length / 2]);
    Feature bias = new FeatureNode(sparse.columns() + 1, 1);
    Feature[][] features = new Feature[sparse.rows()][];
    for (int i = 0; i < features.length; i++) {
      SparseVector row = sparse.row(i);
      features[i] = new Feature[row.nonzeros() + 1];
      for (int k = 0; k < row.nonzeros(); k++) {
        features[i][k] = new FeatureNode(row.indices()[k] + 1, scale * row.values()[k]);
      }
      features[i][row.nonzeros()] = bias;
    }
    return new LinearSvm(rows, rotated, scale, features, null, seed);
  }

  /** Refuses, before they are made, dense rows that would not fit even if half were zeros. */
  public static void requireHeapForDense(int rows, int columns) {
    requireHeap(rows, 0.5 * rows * (RowSpan.pays(rows, columns) ? rows : columns));
  }

  private static void requireHeap(int rows, double nonzeros) {
    Limits.requireHeap(
        BYTES_PER_VALUE * nonzeros, "an SVM on " + rows + " rows", "use fewer rows or fewer atoms");
  }

  /** The same SVM with a fixed cost, or with none. */
  public LinearSvm withCost(@Nullable Double fixed) {
    return new LinearSvm(rows, rotated, scale, features, fixed, seed);
  }

  @Override
  public int[] predict(int[] labels, ExecutionContext context) {
    Model model = train(labels, context);
    return IntStream.range(0, labels.length)
        .map(i -> labels[i] == UNKNOWN ? (int) Linear.predict(model, features[i]) : labels[i])
        .toArray();
  }

  @Override
  public Scorer fit(int[] labels, int classes, ExecutionContext context) {
    Scorer inSpan = linear(labels, classes, context);
    IntFunction<float[]> weights = c -> RowSpan.unrotated(inSpan.matrix().row(c), rows, rotated);
    return inSpan.with(DenseMatrix.of(classes, rows.columns(), weights));
  }

  @Override
  public float[][] heldOutScores(LabelSplit split, int classes, ExecutionContext context) {
    return linear(split.shown(), classes, context)
        .compile(classes)
        .apply(rotated.select(split.scored()), context);
  }

  @Override
  public LinearSvm tuned(int[] labels, ExecutionContext context) {
    return withCost(cost(labels, context));
  }

  @Override
  public LinearSvm untuned() {
    return cost != null ? this : withCost(DEFAULT_COST);
  }

  /** The weights of the rotated rows. A class without a label scores −1, as on the wrong side. */
  private Scorer linear(int[] labels, int classes, ExecutionContext context) {
    Model model = train(labels, context);
    float[][] weights = new float[classes][rotated.columns()];
    float[] intercepts = new float[classes];
    Arrays.fill(intercepts, -1);
    int[] order = model.getLabels();
    for (int c = 0; c < order.length; c++) {
      intercepts[order[c]] = (float) model.getDecfunBias(c);
      for (int j = 0; j < rotated.columns(); j++) {
        weights[order[c]][j] = (float) (scale * model.getDecfunCoef(j + 1, c));
      }
    }
    return new Scorer.Linear(DenseMatrix.of(weights), intercepts);
  }

  /** Climbs the costs, since the small ones fit fastest, until the accuracy has stopped rising. */
  private double cost(int[] labels, ExecutionContext context) {
    int[] known = LabelSplit.labelled(labels);
    if (cost != null || known.length < 2 * Math.max(FOLDS, Partitions.sizes(labels).length)) {
      return Objects.requireNonNullElse(cost, DEFAULT_COST);
    }
    SplittableRandom random = new SplittableRandom(seed);
    int[] sample =
        IntStream.of(Shuffle.sample(known.length, ROWS_TO_CHOOSE_COST, random))
            .map(i -> known[i])
            .toArray();
    Feature[][] few = IntStream.of(sample).mapToObj(i -> features[i]).toArray(Feature[][]::new);
    int[] truth = IntStream.of(sample).map(i -> labels[i]).toArray();
    List<LabelSplit> folds = LabelSplit.folds(truth, FOLDS, random);
    long[] right = new long[COSTS.length];
    int best = 0;
    for (int c = 0; c < COSTS.length && c <= best + 2; c++) {
      LinearSvm trial = new LinearSvm(rows, rotated, scale, few, COSTS[c], seed);
      right[c] = LabelSplit.right(List.of(trial), folds, truth, context)[0];
      best = right[c] > right[best] ? c : best;
    }
    return COSTS[best];
  }

  private Model train(int[] labels, ExecutionContext context) {
    context.stopIfCancelled();
    int[] known = LabelSplit.labelled(labels);
    Problem problem = new Problem();
    problem.l = known.length;
    problem.n = rotated.columns() + 1;
    problem.bias = 1;
    problem.x = IntStream.of(known).mapToObj(i -> features[i]).toArray(Feature[][]::new);
    problem.y = IntStream.of(known).mapToDouble(i -> labels[i]).toArray();
    Parameter parameter =
        new Parameter(SolverType.L2R_L2LOSS_SVC_DUAL, cost(labels, context), TOLERANCE);
    parameter.setRandom(new Random(seed));
    return Linear.train(problem, parameter);
  }
}
