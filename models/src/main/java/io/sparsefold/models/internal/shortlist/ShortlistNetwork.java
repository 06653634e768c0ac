package io.sparsefold.models.internal.shortlist;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.pursuit.AtomScorer;
import io.sparsefold.models.internal.pursuit.Refinement;
import io.sparsefold.models.internal.pursuit.ShortlistCoder;
import io.sparsefold.models.internal.pursuit.UnitAtoms;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.Network;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.NetworkSpec.Shape;
import io.sparsefold.models.internal.runtime.Shrink;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A {@link ShortlistCoder} with a learned scorer, rPᵀWᵀ. Each layer is one round. A round takes
 * steps of matching pursuit for that method's codes, and of coordinate descent for all others.
 */
public final class ShortlistNetwork implements Network {
  /**
   * The block that fits the descent to a teacher with a graph term: the logarithm of a factor on λ,
   * an added ridge, the cut, and the logarithm of the gain. Zeros give the teacher's lasso.
   */
  public static final String DESCENT = "descent";

  /** If one direction holds more of the scorer than this, rounding WP would hide the others. */
  private static final double DOMINANT = 0.25;

  private final NetworkSpec spec;
  private final ShortlistCoder coder;

  private ShortlistNetwork(Weights weights) {
    this.spec = weights.spec();
    this.coder = coder(weights);
  }

  /** The coder with these weights. */
  public static ShortlistCoder coder(Weights weights) {
    NetworkSpec spec = weights.spec();
    int shortlist = Require.atLeast("shortlist", ShortlistSizes.of(spec).shortlist(), 1);
    DenseMatrix projection = weights.matrix("P");
    DenseMatrix scorer = weights.matrix("W");
    boolean merged = projection.rows() >= spec.width() && !hasDominantDirection(projection);
    ShortlistCoder coder =
        new ShortlistCoder(
            new UnitAtoms(weights.matrix(NetworkSpec.DICTIONARY)),
            new AtomScorer(
                merged ? null : projection,
                merged ? PackedMatrix.of(projection).product(scorer) : scorer,
                shortlist,
                !spec.nonNegative()),
            refinement(spec, pursues(spec) ? new float[0] : weights.matrix(DESCENT).row(0)),
            spec.layers());
    return spec.sizes().containsKey(ShortlistSizes.GRAM) && pursues(spec)
        ? coder.withGram()
        : coder;
  }

  /** Whether the rounds are those of matching pursuit. */
  public static boolean pursues(NetworkSpec spec) {
    return spec.problem().method() == Method.OMP;
  }

  /** What a round does, given the values of {@link #DESCENT} if there are any. */
  public static Refinement refinement(NetworkSpec spec, float[] descent) {
    Problem problem = spec.problem();
    if (pursues(spec)) {
      return new Refinement.Pursuit(
          Math.min(problem.nonzeros(), spec.atoms()),
          problem.ridge(),
          ShortlistSizes.of(spec).sweeps(),
          problem.nonNegative(),
          problem.tolerance());
    }
    return new Refinement.Descent(
        problem.lambda() * Math.exp(descent[0]),
        problem.ridge() + Math.max(0, descent[1]),
        Math.max(0, descent[2]),
        Math.exp(descent[3]),
        ShortlistSizes.of(spec).sweeps(),
        problem.nonNegative());
  }

  @Override
  public NetworkSpec spec() {
    return spec;
  }

  @Override
  public Pass pass() {
    ShortlistCoder.Worker worker = coder.worker();
    LayerActivation code = new LayerActivation(new Shrink(spec.atoms(), false));
    DenseMatrix single = DenseMatrix.of(new float[1][spec.width()]);
    int rounds = spec.layers();
    return new Pass() {
      private LayerActivation read(int place) {
        code.count = worker.read(place, code.atoms, code.values);
        code.error = worker.error(place);
        return code;
      }

      @Override
      public LayerActivation code(float[] row) {
        System.arraycopy(row, 0, single.row(0), 0, single.columns());
        worker.code(single, 0, 1, rounds);
        return read(0);
      }

      @Override
      public void code(
          Matrix rows,
          int from,
          int to,
          int layers,
          @Nullable NeighborCodes neighbors,
          ObjIntConsumer<LayerActivation> sink) {
        for (int first = from; first < to; first += ShortlistCoder.BLOCK) {
          int last = Math.min(to, first + ShortlistCoder.BLOCK);
          worker.code(rows, first, last, layers);
          for (int row = first; row < last; row++) {
            sink.accept(read(row - first), row);
          }
        }
      }
    };
  }

  /** P and W share each direction's weight evenly, so its energy is that of P's row, squared. */
  private static boolean hasDominantDirection(DenseMatrix projection) {
    double largest = 0;
    double total = 0;
    for (float[] row : projection.array()) {
      double energy = Math.pow(Kernels.dot(row, row, row.length), 2);
      largest = Math.max(largest, energy);
      total += energy;
    }
    return largest > DOMINANT * total;
  }

  /** Its shapes. */
  public static final class Descriptor implements Architecture {
    @Override
    public List<Shape> shapes(NetworkSpec spec) {
      ShortlistSizes sizes = ShortlistSizes.of(spec);
      List<Shape> shapes = new ArrayList<>();
      shapes.add(new Shape("P", sizes.rank(), spec.width()));
      shapes.add(new Shape("W", spec.atoms(), sizes.rank()));
      if (sizes.shortlist() > 0) {
        shapes.add(new Shape(NetworkSpec.DICTIONARY, spec.atoms(), spec.width()));
        if (!pursues(spec)) {
          shapes.add(new Shape(DESCENT, 1, 4));
        }
      }
      return shapes;
    }

    @Override
    public Network network(Weights weights) {
      return new ShortlistNetwork(weights);
    }

    /** The scorer, which is all that learns, without the rounding that speeds up inference. */
    @Override
    public Tensor dense(DenseWeights weights, Tensor rows, @Nullable Tensor neighbors) {
      return rows.timesTransposed(weights.get("P")).timesTransposed(weights.get("W"));
    }
  }
}
