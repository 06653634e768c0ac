package io.sparsefold.teacher;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.internal.ColumnMatcher;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Internal;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.MemoryDataset;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.learning.ContinuedTeaching;
import io.sparsefold.teacher.internal.learning.TeacherConfig;
import io.sparsefold.teacher.internal.learning.TeacherPipeline;
import io.sparsefold.teacher.internal.preparation.Defaults;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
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
  private final Builder builder;
  private final TeacherConfig config;
  private final Job job;

  private Teacher(Builder builder, Job job) {
    this.job = job;
    this.builder = builder;
    this.config = builder.config.checked(builder.method, builder.missing, job.seed());
    if (!builder.features.isEmpty() && !builder.ignored.isEmpty()) {
      throw new InputException("`features` and `ignore` both choose the columns: give only one");
    }
  }

  /** Starts from the defaults. A setting that is left out is chosen from the rows and the job. */
  public static Builder builder() {
    return new Builder();
  }

  /** The names that {@link Builder#solver} takes. */
  public static List<String> solvers() {
    return List.copyOf(Solvers.names());
  }

  /** Starts from this teacher's settings. */
  public Builder toBuilder() {
    return builder.copy();
  }

  /** Learns from raw rows. */
  public Model teach(float[][] rows) {
    return teach(DenseMatrix.of(rows), job.listener());
  }

  /** Learns from dense or sparse raw rows. The listener hears of progress and of poor codes. */
  public Model teach(Matrix rows, Listener listener) {
    return fit(Dataset.of(rows), listener).model();
  }

  /** Learns from a sample of a dataset. The model keeps the names of its columns. */
  public Model teach(Dataset data) {
    return fit(data, Listener.SILENT).model();
  }

  /** Learns from a sample of a dataset, and keeps that sample, its codes and their figures. */
  public TeachingResult fit(Dataset data, Listener listener) {
    Dataset marked = select(data, listener);
    return fit(marked, draw(marked, listener), listener);
  }

  /** Learns from a sample of the rows that {@link #select} gave. */
  @Internal
  public TeachingResult fit(Dataset marked, Sample sample, Listener listener) {
    if (builder.missing == null && marked.missing() != Missing.REFUSE) {
      return toBuilder().missing(marked.missing()).build().fit(marked, sample, listener);
    }
    ExecutionContext context = job.context(listener);
    TeacherPipeline pipeline =
        Locations.withLocation(
            marked.name(),
            () -> {
              if (!sample.isWhole()) {
                requireSampleable(marked, context);
              }
              return TeacherPipeline.of(config, sample, context);
            });
    return new TeachingResult(pipeline, builder.atomNames, marked, config, context);
  }

  /** The sample that {@link #fit} would draw from those rows. */
  @Internal
  public Sample draw(Dataset marked, Listener listener) {
    return Sample.of(marked, sample(), config.seed, "learning from", listener);
  }

  /** Whether it can learn from some of a sample's rows: a given graph joins them all. */
  @Internal
  public boolean canSpareRows() {
    return config.graph == null;
  }

  /**
   * The rows as this teacher takes them: under its column names, with its treatment of gaps, and
   * with the columns that it leaves out marked.
   */
  @Internal
  public Dataset select(Dataset data, Listener listener) {
    boolean rename =
        !builder.columnNames.isEmpty() && !builder.columnNames.equals(data.columnNames());
    Missing missing = Objects.requireNonNullElse(builder.missing, data.missing());
    Dataset named = data;
    if (rename) {
      Dataset all = data.withMissing(missing == Missing.SKIP ? Missing.MASK : missing);
      named = MemoryDataset.of(all).withColumnNames(builder.columnNames);
    }
    Dataset marked = named.withMissing(missing).ignoring(builder.ignored);
    if (builder.features.isEmpty()) {
      return new Defaults(config, job.context(listener)).withoutIndexColumns(marked);
    }
    List<String> names =
        marked.columnNames().isEmpty()
            ? Collections.nCopies(marked.columns(), "")
            : marked.columnNames();
    List<Integer> used =
        builder.features.stream()
            .flatMap(word -> ColumnMatcher.places("`features`", word, names).boxed())
            .toList();
    return marked.ignoring(
        IntStream.range(0, marked.columns())
            .filter(j -> !used.contains(j))
            .mapToObj(j -> Locations.column(marked.columnNames(), j))
            .toList());
  }

  /** The steps that this teacher would fit to whole rows from {@link #select}. */
  @Internal
  public Preprocessing preprocessing(Dataset data, Listener listener) {
    ExecutionContext context = job.context(listener);
    Defaults.Preparation chosen =
        new Defaults(config, context).preparation(Sample.of(data, sample(), config.seed));
    return chosen.steps().fit(chosen.sample().rows(), data.ignoredColumns(), config.seed, context);
  }

  /**
   * Teaches a model from more rows. It keeps its preprocessing, its method with all its settings,
   * its atoms' numbers and what it has learned. Its encoder would be stale, so that is left out,
   * and the listener is warned. Of this teacher's settings, only sample, iterations, solver, seed
   * and threads may be set.
   */
  public TeachingResult continueFrom(Model model, Dataset data, Listener listener) {
    ContinuedTeaching.requireUnset(settings(), builder().build().settings());
    if (!builder.ignored.isEmpty()
        || !builder.features.isEmpty()
        || data.missing() == Missing.MASK) {
      throw new InputException(
          "a continued model keeps its columns, and takes whole rows: leave out `ignore`, `features` and `missing=mask`");
    }
    ExecutionContext context = job.context(listener);
    ContinuedTeaching teaching = new ContinuedTeaching(model, config, context);
    Dataset matched = Inputs.matched(model, data);
    Sample sample = draw(matched, listener);
    TeacherPipeline pipeline = Locations.withLocation(data.name(), () -> teaching.run(sample));
    return new TeachingResult(pipeline, model.atomNames(), matched, config, context);
  }

  /** The most rows that this teacher learns from. */
  public int sample() {
    return config.sampleSize();
  }

  /**
   * The settings, under the builder's names in snake_case, as a model's provenance records them.
   * One that is left to the teacher is absent.
   */
  public Map<String, Object> settings() {
    Map<String, Object> settings = new LinkedHashMap<>(config.toMap());
    if (builder.method == null) {
      settings.remove("method");
    }
    return Collections.unmodifiableMap(settings);
  }

  /** Rows in memory are checked whole, so that a message counts them as the caller does. */
  private void requireSampleable(Dataset data, ExecutionContext context) {
    if (!canSpareRows()) {
      throw new InputException("a given graph joins all the rows: leave out `sample`");
    } else if (data instanceof MemoryDataset) {
      PreprocessingConfig.check(data.read().rows(), data.ignoredColumns(), false, context);
    }
  }

  /** The settings of a teacher. One that is out of range throws an {@code InputException}. */
  public static final class Builder extends JobBuilder<Builder> {
    private TeacherConfig config = new TeacherConfig();
    private @Nullable Method method;
    private @Nullable Missing missing;
    private List<String> atomNames = List.of();
    private List<String> columnNames = List.of();
    private List<String> ignored = List.of();
    private List<String> features = List.of();

    private Builder() {}

    /**
     * What the codes minimise. By default SRSC, but OMP with a tolerance, and the lasso with masks
     * or a given dictionary.
     */
    public Builder method(Method method) {
      this.method = method;
      return this;
    }

    /**
     * The size of the dictionary. By default it is a tenth of the rows, up to 300, and no atom
     * copies a row.
     */
    public Builder atoms(int atoms) {
      config.atoms = Require.between("atoms", atoms, 1, Limits.ATOMS);
      return this;
    }

    /** A job's own default of {@link #atoms}. Unlike with that, no atom stays a copy of a row. */
    @Internal
    public Builder usualAtoms(int count) {
      config.usualAtoms = count;
      return this;
    }

    /**
     * The weight of the ℓ1 term. By default it is a tenth of a prepared row's length or, with masks
     * or a given dictionary, the value that best predicts hidden values.
     */
    public Builder lambda(double lambda) {
      config.lambda = Require.nonNegative("lambda", lambda);
      return this;
    }

    /** Sets λ to this share of the value at which every code would be empty. */
    public Builder lambdaFraction(double fraction) {
      Require.that(fraction > 0 && fraction <= 1, "`lambdaFraction`", "in (0, 1]", fraction);
      config.lambdaFraction = fraction;
      return this;
    }

    /** Finds the λ that gives so many nonzeros on average. OMP picks so many for each row. */
    public Builder nonzeros(int nonzeros) {
      config.nonzeros = Require.between("nonzeros", nonzeros, 1, Limits.ATOMS);
      return this;
    }

    /**
     * The weight of the graph term. By default it starts at the paper's value, and is lowered until
     * held-out rows are coded nearly as well as by the lasso.
     */
    public Builder gamma(double gamma) {
      config.gamma = Require.nonNegative("gamma", gamma);
      return this;
    }

    /**
     * OMP stops once a preprocessed row's squared error ‖x − zD‖² is at most this, or at {@link
     * #nonzeros} atoms if that is set too.
     */
    public Builder tolerance(double squaredError) {
      config.tolerance = Require.positive("`tolerance`", squaredError);
      return this;
    }

    /**
     * What becomes of rows with gaps; by default what the dataset says, which is to refuse them.
     */
    public Builder missing(Missing treatment) {
      this.missing = treatment;
      return this;
    }

    /** Adds the elastic net's term, ½·ridge·‖z‖². */
    public Builder ridge(double ridge) {
      config.ridge = Require.nonNegative("ridge", ridge);
      return this;
    }

    /** Whether codes may have no negative values. */
    public Builder nonNegative(boolean nonNegative) {
      config.nonNegative = nonNegative;
      return this;
    }

    /** How many nearest rows each row is linked to; 3 by default. */
    public Builder neighbors(int neighbors) {
      config.neighbors = Require.between("neighbors", neighbors, 1, Limits.NEIGHBORS);
      return this;
    }

    /** How much an edge counts; 1 by default. */
    public Builder weighting(Weighting weighting) {
      config.weighting = weighting;
      return this;
    }

    /** The heat kernel's bandwidth; by default the mean squared distance to a neighbour. */
    public Builder bandwidth(double bandwidth) {
      config.bandwidth = Require.positive("bandwidth", bandwidth);
      return this;
    }

    /** Whether the neighbour search stays exact however many rows there are. */
    public Builder exactNeighbors(boolean exact) {
      config.exactNeighbors = exact;
      return this;
    }

    /** A square matrix of edge weights between the training rows, in place of their neighbours. */
    public Builder graph(Matrix weights) {
      config.graph = weights;
      return this;
    }

    /** The code solver, by name; by default the method's fastest. */
    public Builder solver(String name) {
      Solvers.named(name);
      config.solver = name;
      return this;
    }

    /**
     * The dictionary update, by name. By default it is online, or for a graph method lagrange-dual
     * (blockwise, if the dictionary is large).
     */
    public Builder update(String name) {
      DictionaryUpdate.named(name);
      config.update = name;
      return this;
    }

    /** How many times the rows are coded and the dictionary is updated. */
    public Builder iterations(int iterations) {
      config.iterations = Require.atLeast("iterations", iterations, 1);
      return this;
    }

    /** Atoms, one to a row, which stay as they are. So do the rows, unless a step is asked for. */
    public Builder dictionary(Matrix atoms) {
      initialDictionary(atoms);
      config.learnDictionary = false;
      return this;
    }

    /**
     * What is added to the atoms' combination to give a row, such as an autoencoder's {@code
     * b_dec}.
     */
    public Builder offset(float[] values) {
      config.offset = DenseMatrix.of(new float[][] {values.clone()});
      return this;
    }

    /** A name for each atom, by which files of codes then call it. */
    public Builder atomNames(List<String> names) {
      this.atomNames = List.copyOf(names);
      return this;
    }

    /** Atoms, one to a row, for learning to start from. */
    public Builder initialDictionary(Matrix atoms) {
      config.dictionary = atoms.toDense().copy();
      config.learnDictionary = true;
      return this;
    }

    /** Learns from at most so many rows; 100,000 by default. {@link Integer#MAX_VALUE} is all. */
    public Builder sample(int rows) {
      config.sample = Require.atLeast("sample", rows, 1);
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

    /**
     * The only columns to use, named as for {@link #ignore}. By default they are all but those that
     * number, identify or date the rows.
     */
    public Builder features(String... columns) {
      this.features = List.of(columns);
      return this;
    }

    /**
     * Which mean to subtract. By default it is the columns' for a table and for filling gaps, and
     * else none.
     */
    public Builder center(Centering centering) {
      config.center = centering;
      return this;
    }

    /**
     * Whether columns get equal variances and, unless the rows are sparse, mean 0. By default a
     * table's do, and pixels, spectra, counts and embeddings do not.
     */
    public Builder standardize(boolean standardize) {
      config.standardize = standardize;
      return this;
    }

    /** Keeps so many principal components or, below 1, enough for that share of the energy. */
    public Builder pca(double kept) {
      boolean valid = kept > 0 && (kept < 1 || (kept == Math.rint(kept) && kept <= Limits.WIDTH));
      Require.that(valid, "pca", "a whole number of components, or a fraction below 1", kept);
      config.pca = kept;
      return this;
    }

    /**
     * Whether rows are scaled to length 1, after every other step. By default they are, unless they
     * are standardised or a dictionary is given.
     */
    public Builder normalize(boolean unit) {
      config.normalize = unit;
      return this;
    }

    /** Checks that the settings agree with each other. */
    public Teacher build() {
      return new Teacher(copy(), job());
    }

    private Builder copy() {
      Builder copy = snapshot();
      copy.config = config.copy();
      return copy;
    }
  }
}
