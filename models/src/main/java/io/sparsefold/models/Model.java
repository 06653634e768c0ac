package io.sparsefold.models;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Internal;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.file.ModelReader;
import io.sparsefold.models.internal.file.ModelWriter;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A dictionary with its settings and preprocessing and, once trained, its encoder. It is immutable.
 *
 * <pre>{@code
 * Encoder encoder = Model.load(Path.of("digits.sfm")).encoder();
 * SparseVector code = encoder.encode(pixels);
 * }</pre>
 */
public final class Model {
  private final Problem problem;
  private final List<String> columns;
  private final Preprocessing preprocessing;
  private final DenseMatrix dictionaryMatrix;
  private final Provenance provenance;
  private final Parts parts;

  /** What a model may have beside its atoms. A model never changes the one that it holds. */
  private static final class Parts {
    @Nullable ReferenceSet reference;
    @Nullable EncoderParameters network;
    @Nullable StoredPredictor predictor;
    int patch;
    ErrorDistribution errors = ErrorDistribution.UNKNOWN;
    float[] usage = {};

    Parts copy() {
      Parts copy = new Parts();
      copy.reference = reference;
      copy.network = network;
      copy.predictor = predictor;
      copy.patch = patch;
      copy.errors = errors;
      copy.usage = usage;
      return copy;
    }
  }

  /** A model that has only its atoms, one to a row. */
  @Internal
  public Model(
      Problem problem,
      List<String> columns,
      Preprocessing preprocessing,
      DenseMatrix atoms,
      Provenance provenance) {
    this(problem, columns, preprocessing, atoms, provenance, new Parts());
  }

  private Model(
      Problem problem,
      List<String> columns,
      Preprocessing preprocessing,
      DenseMatrix atoms,
      Provenance provenance,
      Parts parts) {
    this.problem = problem;
    this.columns = List.copyOf(columns);
    this.preprocessing = preprocessing;
    this.dictionaryMatrix = atoms;
    this.provenance = provenance;
    this.parts = parts;
    Require.between("atoms", atoms.rows(), 1, Limits.ATOMS);
    requireSize("the dictionary's width", atoms.columns(), preprocessing.outputWidth());
    if (!columns.isEmpty()) {
      requireSize("the number of column names", columns.size(), preprocessing.inputWidth());
    }
    if (parts.usage.length > 0) {
      requireSize("the length of the atoms' usage", parts.usage.length, atoms.rows());
    }
    if (parts.reference != null) {
      requireSize("the training rows' width", parts.reference.rows().columns(), atoms.columns());
      requireSize("the training codes' width", parts.reference.codes().columns(), atoms.rows());
    }
  }

  /**
   * Reads a {@code .sfm} file.
   *
   * @throws io.sparsefold.core.InputException if it is missing, damaged or of a newer format
   */
  public static Model load(Path file) {
    return ModelReader.read(file);
  }

  /**
   * Reads the bytes of a {@code .sfm} file, and leaves the stream open.
   *
   * @throws io.sparsefold.core.InputException if they are damaged or of a newer format
   */
  public static Model load(InputStream in) {
    return ModelReader.read(in, "the stream");
  }

  /**
   * Reads a {@code .sfm} file on the class path, found as {@link Class#getResource} finds it.
   *
   * @throws io.sparsefold.core.InputException if it is missing, damaged or of a newer format
   */
  public static Model load(Class<?> owner, String resource) {
    return ModelReader.read(owner, resource);
  }

  /**
   * Writes a {@code .sfm} file. An existing file stays whole until the new one is complete.
   *
   * @throws io.sparsefold.core.InputException if it cannot be written
   */
  public void save(Path file) {
    ModelWriter.write(this, file);
  }

  /** What the true codes minimise. */
  public Method method() {
    return problem.method();
  }

  /** The weight of the ℓ1 term. */
  public double lambda() {
    return problem.lambda();
  }

  /** The weight of the graph term. */
  public double gamma() {
    return problem.gamma();
  }

  /** The width of a raw row. */
  public int inputWidth() {
    return preprocessing.inputWidth();
  }

  /** The number of atoms, which is the width of a code. */
  public int atoms() {
    return dictionaryMatrix.rows();
  }

  /** A copy of the atoms, one to a row, in the space of preprocessed rows. */
  public float[][] dictionary() {
    return Arrays.stream(dictionaryMatrix.array()).map(float[]::clone).toArray(float[][]::new);
  }

  /** The raw columns that preprocessing drops, counted from 0. */
  public List<Integer> ignoredColumns() {
    return preprocessing.ignored();
  }

  /**
   * The steps that prepare a raw row, in order, such as {@code center-row} and {@code unit-length}.
   */
  public List<String> preprocessingSteps() {
    return preprocessing.steps().stream().map(step -> Require.word(step.kind())).toList();
  }

  /**
   * What defines the true codes beside the method, with every choice made: {@code lambda}, {@code
   * gamma}, {@code ridge}, {@code non_negative}, {@code nonzeros}, {@code neighbors}, {@code
   * weights}, {@code bandwidth} and {@code exact_neighbors}.
   */
  public Map<String, Object> settings() {
    Map<String, Object> values = new LinkedHashMap<>(problem.toMap());
    values.remove("method");
    return Collections.unmodifiableMap(values);
  }

  /** The number of training rows that it holds, as a graph method needs. */
  public int storedRows() {
    return parts.reference == null ? 0 : parts.reference.rows().rows();
  }

  /** The encoder's kind, depth, history and provenance, if one has been trained. */
  public Optional<EncoderInfo> encoderInfo() {
    return Optional.ofNullable(parts.network).map(EncoderParameters::info);
  }

  /** Whether an encoder has been trained. */
  public boolean hasEncoder() {
    return parts.network != null;
  }

  /**
   * The learned encoder. Making one takes time, so keep it.
   *
   * @throws io.sparsefold.core.InputException if none has been trained
   */
  public Encoder encoder() {
    return EncoderFactory.encoder(this);
  }

  /**
   * The predictor of the classes or clusters that the model was saved with. Making one takes time,
   * so keep it.
   *
   * @throws io.sparsefold.core.InputException if there is none, it is stale, or it is of image
   *     files
   */
  public Predictor predictor() {
    return requirePredictor().forRows(this);
  }

  /** What the predictor is, and whether it is stale; empty if there is none. */
  public Optional<PredictorInfo> predictorInfo() {
    return Optional.ofNullable(parts.predictor).map(stored -> stored.info(this));
  }

  /** The row that a code stands for, in the units of the raw row that was encoded. */
  public float[] reconstruct(float[] row, SparseVector code) {
    return hasGaps(row)
        ? new MaskedPreprocessing(preprocessing).restore(combine(code), row)
        : preprocessing.restore(combine(code), row);
  }

  /**
   * The row that a code alone stands for. It cannot restore what preprocessing took from that one
   * row: its length is taken as 1, and its own mean and the ignored columns as 0.
   */
  public float[] decode(SparseVector code) {
    return preprocessing.invert(combine(code));
  }

  /**
   * How well a code describes its raw row, beside held-out training rows.
   *
   * @param code from this model's encoder or, if it has none, the exact code
   */
  public RowScore score(float[] row, SparseVector code) {
    if (hasGaps(row)) {
      double estimate =
          new MaskedPreprocessing(preprocessing)
              .squaredError(combine(code), DenseMatrix.of(new float[][] {row}), 0);
      return new RowScore(estimate, Double.NaN, code.nonzeros());
    }
    float[] residual = new float[dictionaryMatrix.columns()];
    preprocessing.worker().apply(row, 0, residual);
    Kernels.addScaled(-1, combine(code), residual, residual.length);
    double error = Kernels.dot(residual, residual, residual.length);
    return new RowScore(error, errors(parts.network == null).percentile(error), code.nonzeros());
  }

  private boolean hasGaps(float[] row) {
    return Gaps.in(DenseMatrix.of(new float[][] {row}), 0, preprocessing.ignored());
  }

  private float[] combine(SparseVector code) {

    requireSize("a code's width", code.size(), atoms());
    float[] sum = new float[dictionaryMatrix.columns()];
    for (int i = 0; i < code.nonzeros(); i++) {
      Kernels.addScaled(code.values()[i], dictionaryMatrix.row(code.indices()[i]), sum, sum.length);
    }
    return sum;
  }

  /** The names of a raw row's values, or none if the training data had none. */
  public List<String> columns() {
    return columns;
  }

  /**
   * A raw row from its values by column name, which are matched as a table's are. Ignored columns
   * may be absent, other names are passed over, and null is a gap.
   *
   * @throws io.sparsefold.core.InputException if a needed column is absent, or holds no number
   */
  public float[] row(Map<String, ?> values) {
    return Inputs.row(this, values);
  }

  /** How the dictionary was made. */
  public Provenance provenance() {
    return provenance;
  }

  /** The side of the patches that images are cut into for this model, or 0. */
  public int patch() {
    return parts.patch;
  }

  /**
   * This model without its training rows.
   *
   * @throws io.sparsefold.core.InputException if it cannot encode without them
   */
  public Model slim() {
    if (parts.network != null
        ? parts.network.graph() == GraphMode.REFERENCE
        : parts.reference != null) {
      throw new InputException(
          "the model needs its training rows to find a new row's neighbours: train an encoder with"
              + " `graph=none` to get one that does not");
    }
    return withReference(null);
  }

  /** What the true codes minimise, with every choice made. */
  @Internal
  public Problem problem() {
    return problem;
  }

  /** The steps that prepare a raw row. */
  @Internal
  public Preprocessing preprocessing() {
    return preprocessing;
  }

  /** The dictionary itself: one atom to a row. */
  @Internal
  public DenseMatrix dictionaryMatrix() {
    return dictionaryMatrix;
  }

  /** A graph method's training rows and their codes. */
  @Internal
  public @Nullable ReferenceSet reference() {
    return parts.reference;
  }

  /** The trained network. */
  @Internal
  public @Nullable EncoderParameters network() {
    return parts.network;
  }

  /** What it keeps of its classes or clusters. */
  @Internal
  public @Nullable StoredPredictor storedPredictor() {
    return parts.predictor;
  }

  /** For each atom, its squared coefficients summed over all rows learned from; or none. */
  @Internal
  public float[] usage() {
    return parts.usage;
  }

  /** How well exact codes reconstruct rows that the dictionary did not learn from. */
  @Internal
  public ErrorDistribution errors() {
    return parts.errors;
  }

  /** The held-out errors of the exact codes, or else of the encoder's. */
  @Internal
  public ErrorDistribution errors(boolean exact) {
    return exact ? parts.errors : requireNetwork().errors();
  }

  /** The predictor; refused if the model has none. */
  @Internal
  public StoredPredictor requirePredictor() {
    if (parts.predictor == null) {
      throw new InputException(
          "the model has no classes or clusters: classify or cluster with `predictor`");
    }
    return parts.predictor;
  }

  /** The training rows and their codes; refused if the model has none. */
  @Internal
  public ReferenceSet requireReference() {
    if (parts.reference == null) {
      throw new InputException(
          "the model holds no training rows, which the reference graph needs: use the model that"
              + " this one was slimmed from, or `graph=batch`");
    }
    return parts.reference;
  }

  /** The trained parts.network; refused if the model has none. */
  @Internal
  public EncoderParameters requireNetwork() {
    if (parts.network == null) {
      throw new InputException("the model has no encoder: train one, or use its exact codes");
    }
    return parts.network;
  }

  /** This model with other training rows, or none. */
  @Internal
  public Model withReference(@Nullable ReferenceSet changed) {
    return edited(copy -> copy.reference = changed);
  }

  /** This model with another encoder, or none. */
  @Internal
  public Model withNetwork(@Nullable EncoderParameters changed) {
    return edited(copy -> copy.network = changed);
  }

  /** This model with another predictor, or none. One that was fitted to other codes is stale. */
  @Internal
  public Model withPredictor(@Nullable StoredPredictor changed) {
    return edited(copy -> copy.predictor = changed);
  }

  /** This model, for patches of images with the given side. */
  @Internal
  public Model withPatch(int changed) {
    return edited(copy -> copy.patch = changed);
  }

  /** This model with other held-out errors of its exact codes. */
  @Internal
  public Model withErrors(ErrorDistribution changed) {
    return edited(copy -> copy.errors = changed);
  }

  /** This model with a record of how much its atoms were used. */
  @Internal
  public Model withUsage(float[] changed) {
    return edited(copy -> copy.usage = changed);
  }

  /** The same atoms for another problem, without all that was fitted to the old one's codes. */
  @Internal
  public Model withProblem(Problem changed) {
    return new Model(changed, columns, preprocessing, dictionaryMatrix, provenance)
        .withReference(parts.reference)
        .withPatch(parts.patch);
  }

  private Model edited(Consumer<Parts> edit) {
    Parts copy = parts.copy();
    edit.accept(copy);
    return new Model(problem, columns, preprocessing, dictionaryMatrix, provenance, copy);
  }

  @Override
  public String toString() {
    String encoder =
        parts.network == null
            ? "no"
            : parts.network.layers() + "-layer " + Require.word(parts.network.kind());
    return "%s model: %d columns, %d atoms, %s encoder"
        .formatted(Require.word(method()), inputWidth(), atoms(), encoder);
  }

  private static void requireSize(String name, int given, int needed) {
    Require.that(given == needed, name, Integer.toString(needed), given);
  }

  /** What picks a raw column, counted from 0: its name or, without names, its number from 1. */
  @Internal
  public String columnKey(int column) {
    return columns().isEmpty() ? String.valueOf(column + 1) : columns().get(column);
  }
}
