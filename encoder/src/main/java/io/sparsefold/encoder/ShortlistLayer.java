package io.sparsefold.encoder;

import io.sparsefold.core.InputException;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.pursuit.AtomScorer;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import io.sparsefold.models.internal.shortlist.ShortlistSizes;
import org.nd4j.shade.jackson.annotation.JsonProperty;

/**
 * A scorer of atoms, rPᵀWᵀ, and the rounds that solve among the atoms that it lists.
 *
 * <p>With a shortlist of 0, the layer is the scorer alone: it gives one score for each atom, and
 * its parameters {@code P} and {@code W} learn as any layer's do. Otherwise it gives codes, and
 * also holds the dictionary {@code D} and, without {@code nonzeros}, four values of {@code
 * descent}. It then passes gradients on to its input, but its own parameters get none.
 */
public final class ShortlistLayer extends UnrolledLayer {
  @JsonProperty private int shortlist;
  @JsonProperty private int rank = 1;

  /** The passes of coordinate descent in a round. */
  @JsonProperty private int sweeps = 1;

  /** Whether matching pursuit scores atoms by a Gram matrix. */
  @JsonProperty private boolean gram;

  @JsonProperty private int nonzeros;
  @JsonProperty private double lambda;
  @JsonProperty private double ridge;

  /** The squared residual at which matching pursuit stops early, or 0. */
  @JsonProperty private double tolerance;

  /** For Deeplearning4j, as it restores a configuration. */
  ShortlistLayer() {}

  private ShortlistLayer(Builder builder) {
    super(builder);
    if (builder.shortlist > 0 && !builder.hasAtoms) {
      throw new InputException("with a `shortlist`, the layer needs a `dictionary` or a `model`");
    }
    shortlist = builder.shortlist;
    rank = builder.rank;
    sweeps = builder.sweeps;
    gram = builder.gram;
    nonzeros = builder.nonzeros;
    lambda = builder.problem.lambda();
    ridge = builder.problem.ridge();
    tolerance = builder.problem.tolerance();
    start(builder);
  }

  @Override
  NetworkSpec spec() {
    Method method = nonzeros > 0 ? Method.OMP : Method.LASSO;
    Problem problem =
        new Problem(method, lambda, 0, ridge, false, nonzeros, tolerance, Problem.Edges.binary(3));
    return spec(EncoderKind.SHORTLIST, false, problem)
        .withSizes(new ShortlistSizes(shortlist, rank, sweeps).toMap(gram));
  }

  /** Builds the layer, by default as the scorer alone. */
  @SuppressWarnings("unchecked") // Deeplearning4j's build() leaves its type to the caller.
  public static final class Builder extends UnrolledLayer.Builder<Builder> {
    private int shortlist;
    private int rank = 1;
    private int sweeps = ShortlistSizes.MAX_SWEEPS;
    private int nonzeros;
    private Problem problem = Problem.of(Method.LASSO, 0, 0);
    private boolean hasAtoms;
    private boolean gram;

    /** The candidates of a round, or 0 for the scorer alone. */
    public Builder shortlist(int candidates) {
      shortlist = candidates;
      return this;
    }

    /** The rows of P, up to 1,024: 1 by default, until a dictionary or a model sets it. */
    public Builder rank(int rows) {
      rank = rows;
      return this;
    }

    /** The atoms that matching pursuit picks, or 0 for coordinate descent. */
    public Builder nonzeros(int atoms) {
      nonzeros = atoms;
      return this;
    }

    @Override
    public Builder dictionary(float[][] atoms, double lambda) {
      super.dictionary(atoms, lambda);
      problem = Problem.of(Method.LASSO, lambda, 0);
      hasAtoms = true;
      return rank(Math.min(Math.min(atoms.length, atoms[0].length), AtomScorer.MAX_RANK));
    }

    @Override
    Builder adopt(NetworkSpec spec) {
      ShortlistSizes sizes = ShortlistSizes.of(spec);
      problem = spec.problem();
      hasAtoms = true;
      sweeps = sizes.sweeps();
      gram = spec.sizes().containsKey(ShortlistSizes.GRAM);
      return super.adopt(spec)
          .shortlist(sizes.shortlist())
          .rank(sizes.rank())
          .nonzeros(ShortlistNetwork.pursues(spec) ? problem.nonzeros() : 0);
    }

    @Override
    public ShortlistLayer build() {
      return new ShortlistLayer(this);
    }
  }
}
