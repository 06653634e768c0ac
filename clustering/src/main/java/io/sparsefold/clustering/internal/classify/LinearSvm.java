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
import io.sparsefold.models.internal.prediction.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A one-against-the-rest linear SVM with squared hinge loss, by LIBLINEAR (Fan et al. 2008). Its
 * cost is chosen by cross-validation among the labelled rows alone.
 */
public final class LinearSvm implements InductiveClassifier {
  private static final double[] COSTS = {0.25, 1, 4, 16, 64, 256};
  private static final double DEFAULT_COST = 4;
  private static final int FOLDS = 5;
  private static final int ROWS_TO_CHOOSE_COST = 1500;
  private static final double TOLERANCE = 0.1;
  private static final int BYTES_PER_VALUE = 68;

  private final Matrix rows;
  private final Matrix rotated;
  private final double scale;
  private final @Nullable Double fixedCost;
  private final Feature[][] features;
  private final int width;
  private final long seed;

  static {
    Linear.disableDebugOutput();
  }

  /**
   * Prepares rows for any number of fits. All are divided by the typical length of the first {@code
   * training} rows, so that a cost means the same in any units.
   */
  public LinearSvm(Matrix rows, int training, long seed, ExecutionContext context) {
    this.rows = rows;
    this.rotated = RowSpan.ifSmaller(rows, context);
    this.fixedCost = null;
    SparseMatrix sparse = rotated.toSparse();
    requireHeap(sparse.rows(), (double) sparse.nonzeros());
    this.scale = 1 / medianLength(sparse.slice(0, training));
    Feature bias = new FeatureNode(sparse.columns() + 1, 1);
    this.width = bias.getIndex();
    this.seed = seed;
    this.features = new Feature[sparse.rows()][];
    Arrays.setAll(features, i -> nodes(sparse.row(i), scale, bias));
  }

  private LinearSvm(LinearSvm other, double cost) {
    rows = other.rows;
    rotated = other.rotated;
    scale = other.scale;
    features = other.features;
    width = other.width;
    seed = other.seed;
    fixedCost = cost;
  }

  /** Refuses, before they are made, dense rows that would not fit even if half were zeros. */
  public static void requireHeapForDense(int rows, int columns) {
    requireHeap(rows, 0.5 * rows * (RowSpan.pays(rows, columns) ? rows : columns));
  }

  private static void requireHeap(int rows, double nonzeros) {
    Limits.requireHeap(
        BYTES_PER_VALUE * nonzeros, "an SVM on " + rows + " rows", "use fewer rows or fewer atoms");
  }

  @Override
  public int[] predict(int[] labels, ExecutionContext context) {
    context.stopIfCancelled();
    Model model = train(labels, cost(labels, context));
    return IntStream.range(0, labels.length)
        .map(i -> labels[i] == UNKNOWN ? classOf(model, i) : labels[i])
        .toArray();
  }

  @Override
  public Scorer fit(int[] labels, int classes, ExecutionContext context) {
    Scorer.Linear inSpan = linear(labels, classes, context);
    float[][] weights = new float[classes][];
    Arrays.setAll(weights, c -> RowSpan.unrotated(inSpan.weights().row(c), rows, rotated));
    return new Scorer.Linear(DenseMatrix.of(weights), inSpan.intercepts());
  }

  @Override
  public float[][] heldOutScores(Split split, int classes, ExecutionContext context) {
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
    return fixedCost != null ? this : withCost(DEFAULT_COST);
  }

  /** The same SVM with a fixed cost. */
  public LinearSvm withCost(double cost) {
    return new LinearSvm(this, cost);
  }

  /** The weights of the rotated rows. A class without a label scores −1, as on the wrong side. */
  private Scorer.Linear linear(int[] labels, int classes, ExecutionContext context) {
    context.stopIfCancelled();
    Model model = train(labels, cost(labels, context));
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

  private double cost(int[] labels, ExecutionContext context) {
    return fixedCost != null ? fixedCost : bestCost(labels, context);
  }

  /** Climbs the costs, since the small ones fit fastest, until the accuracy has stopped rising. */
  private double bestCost(int[] labels, ExecutionContext context) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] known = Split.labelled(labels);
    if (known.length < 2 * Math.max(FOLDS, Split.classSizes(labels).length)) {
      return DEFAULT_COST;
    }
    int[] sample = new int[labels.length];
    Arrays.fill(sample, UNKNOWN);
    for (int i : Shuffle.sample(known.length, ROWS_TO_CHOOSE_COST, random)) {
      sample[known[i]] = labels[known[i]];
    }
    List<Split> folds = Split.folds(sample, FOLDS, random);
    int best = 0;
    long mostRight = -1;
    for (int c = 0; c < COSTS.length && c <= best + 2; c++) {
      long right = rightInFolds(folds, labels, COSTS[c], context);
      if (right > mostRight) {
        mostRight = right;
        best = c;
      }
    }
    return COSTS[best];
  }

  private long rightInFolds(
      List<Split> folds, int[] labels, double cost, ExecutionContext context) {
    long[] right = new long[folds.size()];
    context.blocks(
        right.length,
        1,
        (fold, end) -> {
          Split split = folds.get(fold);
          Model model = train(split.shown(), cost);
          right[fold] =
              IntStream.of(split.scored()).filter(i -> classOf(model, i) == labels[i]).count();
        });
    return Arrays.stream(right).sum();
  }

  private Model train(int[] labels, double cost) {
    int[] known = Split.labelled(labels);
    Problem problem = new Problem();
    problem.l = known.length;
    problem.n = width;
    problem.bias = 1;
    problem.x = IntStream.of(known).mapToObj(i -> features[i]).toArray(Feature[][]::new);
    problem.y = IntStream.of(known).mapToDouble(i -> labels[i]).toArray();
    Parameter parameter = new Parameter(SolverType.L2R_L2LOSS_SVC_DUAL, cost, TOLERANCE);
    parameter.setRandom(new Random(seed));
    return Linear.train(problem, parameter);
  }

  private int classOf(Model model, int row) {
    return (int) Linear.predict(model, features[row]);
  }

  private static Feature[] nodes(SparseVector row, double scale, Feature bias) {
    Feature[] nodes = new Feature[row.nonzeros() + 1];
    for (int k = 0; k < row.nonzeros(); k++) {
      nodes[k] = new FeatureNode(row.indices()[k] + 1, scale * row.values()[k]);
    }
    nodes[row.nonzeros()] = bias;
    return nodes;
  }

  private static double medianLength(SparseMatrix rows) {
    double[] lengths =
        IntStream.range(0, rows.rows())
            .mapToDouble(i -> Math.sqrt(rows.row(i).dot(rows.row(i))))
            .filter(length -> length > 0)
            .sorted()
            .toArray();
    return lengths.length == 0 ? 1 : lengths[lengths.length / 2];
  }
}
