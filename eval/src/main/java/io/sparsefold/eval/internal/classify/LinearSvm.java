package io.sparsefold.eval.internal.classify;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Model;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.Problem;
import de.bwaldvogel.liblinear.SolverType;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Shuffle;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A one-against-the-rest linear SVM with squared hinge loss, by LIBLINEAR (Fan et al. 2008). Its
 * cost is chosen by cross-validation among the labelled rows alone.
 */
public final class LinearSvm implements LabelPredictor {
  private static final double[] COSTS = {0.25, 1, 4, 16, 64, 256};
  private static final int FOLDS = 5;
  private static final int ROWS_TO_CHOOSE_COST = 1500;
  private static final double TOLERANCE = 0.1;
  private static final int BYTES_PER_VALUE = 68;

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
    SparseMatrix sparse = RowSpan.ifSmaller(rows, context).toSparse();
    requireHeap(sparse.rows(), (double) sparse.nonzeros());
    double scale = 1 / medianLength(sparse.slice(0, training));
    Feature bias = new FeatureNode(sparse.columns() + 1, 1);
    this.width = bias.getIndex();
    this.seed = seed;
    this.features = new Feature[sparse.rows()][];
    Arrays.setAll(features, i -> nodes(sparse.row(i), scale, bias));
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
    return withCost(bestCost(labels, context)).predict(labels, context);
  }

  @Override
  public LabelPredictor untuned() {
    return withCost(COSTS[2]);
  }

  /** The same SVM with a fixed cost. */
  public LabelPredictor withCost(double cost) {
    return (labels, context) -> {
      context.stopIfCancelled();
      Model model = fit(labels, cost);
      return IntStream.range(0, labels.length)
          .map(i -> labels[i] == UNKNOWN ? classOf(model, i) : labels[i])
          .toArray();
    };
  }

  /** Climbs the costs, since the small ones fit fastest, until the accuracy has stopped rising. */
  private double bestCost(int[] labels, ExecutionContext context) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] known = Split.labelled(labels);
    if (known.length < 2 * Math.max(FOLDS, Split.classSizes(labels).length)) {
      return COSTS[2];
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
          Model model = fit(split.shown(), cost);
          right[fold] =
              IntStream.of(split.scored()).filter(i -> classOf(model, i) == labels[i]).count();
        });
    return Arrays.stream(right).sum();
  }

  private Model fit(int[] labels, double cost) {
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
