package io.sparsefold.models;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Internal;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.internal.CopiedAtoms;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.models.internal.ModelParts;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.file.ModelReader;
import io.sparsefold.models.internal.file.ModelWriter;
import io.sparsefold.models.internal.file.RowsFile;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.models.internal.scores.RowScorer;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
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
  private final ModelParts parts;
  private final Lazy<RowScorer> scorer = new Lazy<>(() -> new RowScorer(this, !hasEncoder()));

  /** A model that has only its atoms, one to a row. */
  @Internal
  public Model(
      Problem problem,
      List<String> columns,
      Preprocessing preprocessing,
      DenseMatrix atoms,
      Provenance provenance) {
    this(problem, columns, preprocessing, atoms, provenance, new ModelParts());
  }

  private Model(
      Problem problem,
      List<String> columns,
      Preprocessing preprocessing,
      DenseMatrix atoms,
      Provenance provenance,
      ModelParts parts) {
    this.problem = problem;
    this.columns = List.copyOf(columns);
    this.preprocessing = preprocessing;
    this.dictionaryMatrix = atoms;
    this.provenance = provenance;
    this.parts = parts.copy();
    Require.between("atoms", atoms.rows(), 1, Limits.ATOMS);
    Require.size("the dictionary's width", atoms.columns(), preprocessing.outputWidth());
    if (!columns.isEmpty()) {
      Require.size("the number of column names", columns.size(), preprocessing.inputWidth());
    }
    if (parts.usage.length > 0) {
      Require.size("the length of the atoms' usage", parts.usage.length, atoms.rows());
    }
    if (!parts.atomNames.isEmpty()) {
      Require.size("the number of atom names", parts.atomNames.size(), atoms.rows());
    }
    if (parts.scoring != null) {
      Require.size("the centroids' width", parts.scoring.centroids().columns(), atoms.columns());
    }
    if (parts.reference != null) {
      Require.size("the training rows' width", parts.reference.rows().columns(), atoms.columns());
      Require.size("the training codes' width", parts.reference.codes().columns(), atoms.rows());
    }
  }

  /**
   * Reads a {@code .sfm} file, and any training rows in the {@code .sfm.rows} file beside it.
   * Without those the encoder works, and whatever needs them says so.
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
   * Writes a {@code .sfm} file that holds no training row. Rows that the method or the predictor
   * needs go beside it, under its name with {@code .rows} added. Existing files stay whole until
   * the new ones are complete.
   *
   * @throws InputException if it cannot be written
   */
  public void save(Path file) {
    ModelWriter.write(this, file, false);
  }

  /** As {@link #save}, but writes one file, with any training rows inside it. */
  public void saveWithRows(Path file) {
    if (parts.absentRows != null) {
      throw lacksRows("they were to be saved inside it", "");
    }
    ModelWriter.write(this, file, true);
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
    return dictionaryMatrix.copy().array();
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

  /** The number of training rows that it has in memory, for a graph or for a predictor's vote. */
  public int storedRows() {
    DenseMatrix exemplars = RowsFile.of(this).predictor().get("predictor_exemplars");
    return Math.max(
        parts.reference == null ? 0 : parts.reference.rows().rows(),
        exemplars == null ? 0 : exemplars.rows());
  }

  /**
   * How many atoms point almost exactly along one training row, and so disclose it to whoever has
   * the model. With the default number of atoms there are none. It is empty if the atoms were never
   * compared with the rows.
   */
  public OptionalInt copiedAtoms() {
    if (parts.copiedAtoms != null) {
      return OptionalInt.of(parts.copiedAtoms);
    }
    return parts.reference == null
        ? OptionalInt.empty()
        : OptionalInt.of(
            new CopiedAtoms(parts.reference.rows())
                .among(dictionaryMatrix, ExecutionContext.SERIAL)
                .length);
  }

  /** The names of the atoms, if they were given with names. */
  public List<String> atomNames() {
    return parts.atomNames;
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
   * The learned encoder, with its guard: a row that the network rebuilds worse than nearly all
   * held-out rows is solved for. Making one takes time, so keep it.
   *
   * @throws InputException if none has been trained
   */
  public Encoder encoder() {
    return EncoderFactory.encoder(this);
  }

  /** The network alone, as an export has it. */
  public Encoder unguardedEncoder() {
    return withNetwork(requireNetwork().withGuard(null)).encoder();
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
    return Gaps.in(DenseMatrix.of(new float[][] {row}), 0, ignoredColumns())
        ? new MaskedPreprocessing(preprocessing).restore(combine(code), row)
        : preprocessing.restore(combine(code), row);
  }

  /** Raw rows as they are, with what their codes stand for in their gaps. */
  @Internal
  public DenseMatrix filled(Matrix raw, SparseMatrix codes) {
    float[][] rows = raw.toDense().array().clone();
    for (int i : Gaps.incomplete(raw, ignoredColumns())) {
      rows[i] = Gaps.filled(rows[i], reconstruct(rows[i], codes.row(i)));
    }
    return DenseMatrix.of(rows, raw.columns());
  }

  /**
   * The row that a code alone stands for. It cannot restore what preprocessing took from that one
   * row: its length is taken as 1, and its own mean and the ignored columns as 0.
   */
  public float[] decode(SparseVector code) {
    return preprocessing.invert(combine(code));
  }

  /**
   * How unusual a raw row is beside held-out training rows, and how well a code describes it.
   *
   * @param code from this model's encoder or, if it has none, the exact code
   */
  public RowScore score(float[] row, SparseVector code) {
    Require.size("a code's width", code.size(), atoms());
    DenseMatrix raw = DenseMatrix.of(new float[][] {row});
    return scorer.get().score(raw, Codes.alone(code), ExecutionContext.SERIAL)[0];
  }

  /** zD: the prepared row that a code stands for. */
  @Internal
  public float[] combine(SparseVector code) {

    Require.size("a code's width", code.size(), atoms());
    return Codes.combine(code, dictionaryMatrix);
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
   * This model without its training rows, for good.
   *
   * @throws InputException if it could then neither encode nor predict
   */
  public Model slim() {
    boolean encodes =
        parts.network != null
            ? parts.network.graph() != GraphMode.REFERENCE
            : !method().usesGraph();
    if (!encodes && (parts.predictor == null || parts.predictor.disclosing())) {
      throw new InputException(
          "the model needs its training rows to find a new row's neighbours: train an encoder with `graph=none` to get one that does not");
    }
    return RowsFile.NONE.into(with(copy -> copiedAtoms().ifPresent(n -> copy.copiedAtoms = n)));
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
      throw lacksRows("the reference graph needs them", ", or `graph=batch`");
    }
    return parts.reference;
  }

  /** The error of something that needs the training rows, with any other way out. */
  @Internal
  public InputException lacksRows(String need, String otherCure) {
    return new InputException(
        parts.absentRows == null
            ? "the model was slimmed, so it has no training rows, but %s: use the model that it was slimmed from%s"
                .formatted(need, otherCure)
            : "the model has no training rows, as %s, but %s: use the file that was saved with it%s"
                .formatted(parts.absentRows.cause(), need, otherCure));
  }

  /** The trained network; refused if the model has none. */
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
    return with(copy -> copy.reference = changed);
  }

  /** This model with another encoder, or none. */
  @Internal
  public Model withNetwork(@Nullable EncoderParameters changed) {
    return with(copy -> copy.network = changed);
  }

  /** This model with another predictor, or none. One that was fitted to other codes is stale. */
  @Internal
  public Model withPredictor(@Nullable StoredPredictor changed) {
    return with(copy -> copy.predictor = changed);
  }

  /** The same atoms for another problem, without all that was fitted to the old one's codes. */
  @Internal
  public Model withProblem(Problem changed) {
    ModelParts kept = withNetwork(null).withPredictor(null).parts();
    kept.errors = ErrorDistribution.UNKNOWN;
    return new Model(changed, columns, preprocessing, dictionaryMatrix, provenance, kept);
  }

  /** This model with as many other atoms. The caller renews whatever depends on them. */
  @Internal
  public Model withAtoms(DenseMatrix changed, Provenance source) {
    return new Model(problem, columns, preprocessing, changed, source, parts);
  }

  /** This model after a change to its parts. */
  @Internal
  public Model with(Consumer<ModelParts> edit) {
    ModelParts copy = parts();
    edit.accept(copy);
    return withParts(copy);
  }

  /** A copy of its parts. */
  @Internal
  public ModelParts parts() {
    return parts.copy();
  }

  /** This model with other parts. */
  @Internal
  public Model withParts(ModelParts changed) {
    return new Model(problem, columns, preprocessing, dictionaryMatrix, provenance, changed);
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
}
