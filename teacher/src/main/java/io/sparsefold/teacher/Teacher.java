package io.sparsefold.teacher;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.learning.TeacherConfig;
import io.sparsefold.teacher.internal.learning.TeacherPipeline;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import io.sparsefold.teacher.internal.updates.DictionaryUpdates;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Learns a dictionary and true sparse codes by exact optimisation. It is immutable, and gives the
 * same model for a seed on any number of threads.
 *
 * <pre>{@code
 * Model model = Teacher.builder().method(Method.LASSO).atoms(128).build().teach(rows);
 * SparseVector code = ExactEncoder.of(model).encode(rows[0]);
 * }</pre>
 */
public final class Teacher {
  private final TeacherConfig settings;
  private final int threads;

  private Teacher(TeacherConfig settings, int threads) {
    this.settings = settings;
    this.threads = threads;
  }

  /** Starts from the defaults: SRSC on rows of length 1, with 300 atoms and λ = 0.1. */
  public static Builder builder() {
    return new Builder();
  }

  /** Learns from raw rows. */
  public Model teach(float[][] rows) {
    return teach(DenseMatrix.of(rows), Listener.SILENT);
  }

  /** Learns from dense or sparse raw rows. The listener hears of progress and of poor codes. */
  public Model teach(Matrix rows, Listener listener) {
    return TeacherPipeline.of(settings, rows, new ExecutionContext(threads, listener)).model();
  }

  /** Learns, and keeps the rows' codes. Rows outside the sample are coded as new rows. */
  public Lesson teachAndCode(Matrix rows, Listener listener) {
    ExecutionContext context = new ExecutionContext(threads, listener);
    TeacherPipeline teaching = TeacherPipeline.of(settings, rows, context);
    return new Lesson(
        teaching.model(),
        teaching.codesOfAll(rows, settings.solver(), context),
        teaching.certificate());
  }

  /** The most rows that this teacher learns from. */
  public int sample() {
    return settings.sample();
  }

  /** The settings of a teacher. One that is out of range throws an {@code InputException}. */
  public static final class Builder {
    private Method method = Method.SRSC;
    private int atoms;
    private @Nullable Double lambda;
    private double lambdaFraction;
    private int nonzeros;
    private @Nullable Double gamma;
    private double ridge;
    private boolean nonNegative;
    private int neighbors = 3;
    private Weighting weighting = Weighting.BINARY;
    private double bandwidth;
    private boolean exactNeighbors;
    private @Nullable Matrix graph;
    private @Nullable String solver;
    private @Nullable String update;
    private int iterations;
    private @Nullable DenseMatrix dictionary;
    private boolean learns = true;
    private int sample;
    private List<String> columnNames = List.of();
    private List<String> ignored = List.of();
    private Centering centering = Centering.NONE;
    private boolean standardize;
    private double pca;
    private boolean normalize = true;
    private long seed;
    private int threads = Runtime.getRuntime().availableProcessors();

    private Builder() {}

    /** What the codes minimise. */
    public Builder method(Method method) {
      this.method = method;
      return this;
    }

    /** The size of the dictionary. By default it is 300, or a third of the rows if that is less. */
    public Builder atoms(int atoms) {
      this.atoms = Require.between("atoms", atoms, 1, Limits.ATOMS);
      return this;
    }

    /** The weight of the ℓ1 term; 0.1 by default. */
    public Builder lambda(double lambda) {
      this.lambda = Require.nonNegative("lambda", lambda);
      return this;
    }

    /** Sets λ to this share of the value at which every code would be empty. */
    public Builder lambdaFraction(double fraction) {
      Require.that(fraction > 0 && fraction <= 1, "`lambdaFraction`", "in (0, 1]", fraction);
      this.lambdaFraction = fraction;
      return this;
    }

    /** Finds the λ that gives so many nonzeros on average. OMP picks so many for each row. */
    public Builder nonzeros(int nonzeros) {
      this.nonzeros = Require.between("nonzeros", nonzeros, 1, Limits.ATOMS);
      return this;
    }

    /**
     * The weight of the graph term. By default it starts at the paper's value, and is lowered until
     * held-out rows are coded nearly as well as by the lasso.
     */
    public Builder gamma(double gamma) {
      this.gamma = Require.nonNegative("gamma", gamma);
      return this;
    }

    /** Adds the elastic net's term, ½·ridge·‖z‖². */
    public Builder ridge(double ridge) {
      this.ridge = Require.nonNegative("ridge", ridge);
      return this;
    }

    /** Whether codes may have no negative values. */
    public Builder nonNegative(boolean nonNegative) {
      this.nonNegative = nonNegative;
      return this;
    }

    /** How many nearest rows each row is tied to; 3 by default. */
    public Builder neighbors(int neighbors) {
      this.neighbors = Require.between("neighbors", neighbors, 1, Limits.NEIGHBORS);
      return this;
    }

    /** How much an edge counts; 1 by default. */
    public Builder weighting(Weighting weighting) {
      this.weighting = weighting;
      return this;
    }

    /** The heat kernel's bandwidth; by default the mean squared distance to a neighbour. */
    public Builder bandwidth(double bandwidth) {
      this.bandwidth = Require.positive("bandwidth", bandwidth);
      return this;
    }

    /** Whether the neighbour search stays exact however many rows there are. */
    public Builder exactNeighbors(boolean exact) {
      this.exactNeighbors = exact;
      return this;
    }

    /** A square matrix of edge weights between the training rows, in place of their neighbours. */
    public Builder graph(Matrix weights) {
      this.graph = weights;
      return this;
    }

    /** The code solver, by name; by default the method's fastest. */
    public Builder solver(String name) {
      Solvers.named(name);
      this.solver = name;
      return this;
    }

    /**
     * The dictionary update, by name. By default it is online, or for a graph method lagrange-dual
     * (blockwise, if the dictionary is large).
     */
    public Builder update(String name) {
      DictionaryUpdates.named(name);
      this.update = name;
      return this;
    }

    /** How many times the rows are coded and the dictionary is updated. */
    public Builder iterations(int iterations) {
      this.iterations = Require.atLeast("iterations", iterations, 1);
      return this;
    }

    /** Atoms, one to a row, which stay as they are. They apply to preprocessed rows. */
    public Builder dictionary(Matrix atoms) {
      initialDictionary(atoms);
      this.learns = false;
      return this;
    }

    /** Atoms, one to a row, for learning to start from. */
    public Builder initialDictionary(Matrix atoms) {
      float[][] rows = atoms.toDense().array();
      this.dictionary =
          DenseMatrix.of(Arrays.stream(rows).map(float[]::clone).toArray(float[][]::new));
      this.learns = true;
      return this;
    }

    /** Learns from at most so many rows; 100,000 by default. {@link Integer#MAX_VALUE} is all. */
    public Builder sample(int rows) {
      this.sample = Require.atLeast("sample", rows, 1);
      return this;
    }

    /** The names of a raw row's values, for messages and for matching columns later. */
    public Builder columnNames(List<String> names) {
      this.columnNames = List.copyOf(names);
      return this;
    }

    /** Columns to leave out: names, numbers that count from 1, or ranges such as {@code 3-5}. */
    public Builder ignore(String... columns) {
      this.ignored = List.of(columns);
      return this;
    }

    /** Which mean to subtract; none by default. */
    public Builder center(Centering centering) {
      this.centering = centering;
      return this;
    }

    /** Whether columns get variance 1 and, unless the rows are sparse, mean 0. */
    public Builder standardize(boolean standardize) {
      this.standardize = standardize;
      return this;
    }

    /** Keeps so many principal components or, below 1, enough for that share of the energy. */
    public Builder pca(double kept) {
      boolean valid = kept > 0 && (kept < 1 || (kept == Math.rint(kept) && kept <= Limits.WIDTH));
      Require.that(valid, "pca", "a whole number of components, or a fraction below 1", kept);
      this.pca = kept;
      return this;
    }

    /** Whether rows are scaled to length 1, after every other step; true by default. */
    public Builder normalize(boolean unit) {
      this.normalize = unit;
      return this;
    }

    /** The seed of every random choice; 0 by default. */
    public Builder seed(long seed) {
      this.seed = seed;
      return this;
    }

    /** How many threads to use; by default one for each core. */
    public Builder threads(int threads) {
      this.threads = Require.between("threads", threads, 1, 4096);
      return this;
    }

    /** Checks that the settings agree with each other. */
    public Teacher build() {
      PreprocessingConfig preparation =
          new PreprocessingConfig(
              columnNames,
              ignored,
              centering == Centering.ROWS,
              centering == Centering.COLUMNS,
              standardize,
              pca,
              normalize);
      Problem.Edges edges =
          new Problem.Edges(neighbors, weighting, bandwidth > 0 ? bandwidth : 1, exactNeighbors);
      return new Teacher(
          new TeacherConfig(
              method,
              new TeacherConfig.Penalty(lambda, lambdaFraction, nonzeros, ridge, nonNegative),
              new TeacherConfig.Ties(gamma, edges, bandwidth > 0, graph),
              new TeacherConfig.Atoms(atoms, dictionary, learns, update, iterations),
              preparation,
              solver,
              sample > 0 ? sample : graph != null ? Integer.MAX_VALUE : 100_000,
              seed),
          threads);
    }
  }
}
