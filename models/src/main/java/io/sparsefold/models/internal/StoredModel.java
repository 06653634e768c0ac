package io.sparsefold.models.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Predictor;
import io.sparsefold.models.PredictorInfo;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.RowScore;
import io.sparsefold.models.internal.file.ModelWriter;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a model holds.
 *
 * @param columns the names of a raw row's values, or none
 * @param dictionaryMatrix the dictionary: one atom to a row. {@link Model} has taken the names
 *     {@code dictionary} and {@code atoms}
 * @param errors how well exact codes reconstruct rows that the dictionary did not learn from
 * @param usage for each atom, its squared coefficients summed over all rows learned from; or none
 */
public record StoredModel(
    Problem problem,
    List<String> columns,
    Preprocessing preprocessing,
    DenseMatrix dictionaryMatrix,
    @Nullable ReferenceSet reference,
    @Nullable EncoderParameters network,
    Provenance provenance,
    @Nullable StoredPredictor storedPredictor,
    int patch,
    ErrorDistribution errors,
    float[] usage)
    implements Model {

  /** Checks that the parts fit each other. */
  public StoredModel {
    columns = List.copyOf(columns);
    Require.between("atoms", dictionaryMatrix.rows(), 1, Limits.ATOMS);
    requireSize("the dictionary's width", dictionaryMatrix.columns(), preprocessing.outputWidth());
    if (!columns.isEmpty()) {
      requireSize("the number of column names", columns.size(), preprocessing.inputWidth());
    }
    if (usage.length > 0) {
      requireSize("the length of the atoms' usage", usage.length, dictionaryMatrix.rows());
    }
    if (reference != null) {
      requireSize(
          "the training rows' width", reference.rows().columns(), dictionaryMatrix.columns());
      requireSize(
          "the training codes' width", reference.codes().columns(), dictionaryMatrix.rows());
    }
  }

  /** A model of whole rows, without a predictor or measured errors. */
  public StoredModel(
      Problem problem,
      List<String> columns,
      Preprocessing preprocessing,
      DenseMatrix dictionaryMatrix,
      @Nullable ReferenceSet reference,
      @Nullable EncoderParameters network,
      Provenance provenance) {
    this(
        problem,
        columns,
        preprocessing,
        dictionaryMatrix,
        reference,
        network,
        provenance,
        null,
        0,
        ErrorDistribution.UNKNOWN,
        new float[0]);
  }

  /** The contents of a model. */
  public static StoredModel of(Model model) {
    if (model instanceof StoredModel stored) {
      return stored;
    }
    throw new InputException(
        "a " + model.getClass().getName() + " is not a model that Sparsefold made or loaded");
  }

  /** This model with another encoder, or none. */
  public StoredModel withNetwork(@Nullable EncoderParameters changed) {
    return new StoredModel(
        problem,
        columns,
        preprocessing,
        dictionaryMatrix,
        reference,
        changed,
        provenance,
        storedPredictor,
        patch,
        errors,
        usage);
  }

  /** This model with another predictor, or none. One that was fitted to other codes is stale. */
  public StoredModel withPredictor(@Nullable StoredPredictor changed) {
    return new StoredModel(
        problem,
        columns,
        preprocessing,
        dictionaryMatrix,
        reference,
        network,
        provenance,
        changed,
        patch,
        errors,
        usage);
  }

  /** The same atoms for another problem, without all that was fitted to the old one's codes. */
  public StoredModel withProblem(Problem changed) {
    return new StoredModel(
            changed, columns, preprocessing, dictionaryMatrix, reference, null, provenance)
        .withPatch(patch);
  }

  /** This model, for patches of images with the given side. */
  public StoredModel withPatch(int side) {
    return new StoredModel(
        problem,
        columns,
        preprocessing,
        dictionaryMatrix,
        reference,
        network,
        provenance,
        storedPredictor,
        side,
        errors,
        usage);
  }

  /** This model with other held-out errors of its exact codes. */
  public StoredModel withErrors(ErrorDistribution measured) {
    return new StoredModel(
        problem,
        columns,
        preprocessing,
        dictionaryMatrix,
        reference,
        network,
        provenance,
        storedPredictor,
        patch,
        measured,
        usage);
  }

  /** This model with a record of how much its atoms were used. */
  public StoredModel withUsage(float[] summed) {
    return new StoredModel(
        problem,
        columns,
        preprocessing,
        dictionaryMatrix,
        reference,
        network,
        provenance,
        storedPredictor,
        patch,
        errors,
        summed);
  }

  /** The held-out errors of the exact codes, or else of the encoder's. */
  public ErrorDistribution errors(boolean exact) {
    return exact ? errors : requireNetwork().errors();
  }

  /** The predictor; refused if the model has none. */
  public StoredPredictor requirePredictor() {
    if (storedPredictor == null) {
      throw new InputException(
          "the model has no classes or clusters: classify or cluster with `predictor`");
    }
    return storedPredictor;
  }

  /** The training rows and their codes; refused if the model has none. */
  public ReferenceSet requireReference() {
    if (reference == null) {
      throw new InputException(
          "the model holds no training rows, which the reference graph needs: use the model that"
              + " this one was slimmed from, or `graph=batch`");
    }
    return reference;
  }

  /** The trained network; refused if the model has none. */
  public EncoderParameters requireNetwork() {
    if (network == null) {
      throw new InputException("the model has no encoder: train one, or use its exact codes");
    }
    return network;
  }

  @Override
  public void save(Path file) {
    ModelWriter.write(this, file);
  }

  @Override
  public Method method() {
    return problem.method();
  }

  @Override
  public double lambda() {
    return problem.lambda();
  }

  @Override
  public double gamma() {
    return problem.gamma();
  }

  @Override
  public int inputWidth() {
    return preprocessing.inputWidth();
  }

  @Override
  public int atoms() {
    return dictionaryMatrix.rows();
  }

  @Override
  public float[][] dictionary() {
    return Arrays.stream(dictionaryMatrix.array()).map(float[]::clone).toArray(float[][]::new);
  }

  @Override
  public List<Integer> ignoredColumns() {
    return preprocessing.ignored();
  }

  @Override
  public List<String> preprocessingSteps() {
    return preprocessing.steps().stream().map(step -> Require.word(step.kind())).toList();
  }

  @Override
  public Map<String, Object> settings() {
    Map<String, Object> values = new LinkedHashMap<>(problem.toMap());
    values.remove("method");
    return Collections.unmodifiableMap(values);
  }

  @Override
  public int storedRows() {
    return reference == null ? 0 : reference.rows().rows();
  }

  @Override
  public Optional<EncoderInfo> encoderInfo() {
    return Optional.ofNullable(network).map(EncoderParameters::info);
  }

  @Override
  public boolean hasEncoder() {
    return network != null;
  }

  @Override
  public Encoder encoder() {
    return EncoderFactory.encoder(this);
  }

  @Override
  public Predictor predictor() {
    return requirePredictor().forRows(this);
  }

  @Override
  public Optional<PredictorInfo> predictorInfo() {
    return Optional.ofNullable(storedPredictor).map(stored -> stored.info(this));
  }

  @Override
  public float[] reconstruct(float[] row, SparseVector code) {
    return hasGaps(row)
        ? new MaskedPreprocessing(preprocessing).restore(combine(code), row)
        : preprocessing.restore(combine(code), row);
  }

  @Override
  public float[] decode(SparseVector code) {
    return preprocessing.invert(combine(code));
  }

  @Override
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
    return new RowScore(error, errors(network == null).percentile(error), code.nonzeros());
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

  @Override
  public StoredModel slim() {
    if (network != null ? network.graph() == GraphMode.REFERENCE : reference != null) {
      throw new InputException(
          "the model needs its training rows to find a new row's neighbours: train an encoder with"
              + " `graph=none` to get one that does not");
    }
    return new StoredModel(
        problem,
        columns,
        preprocessing,
        dictionaryMatrix,
        null,
        network,
        provenance,
        storedPredictor,
        patch,
        errors,
        usage);
  }

  @Override
  public String toString() {
    String encoder =
        network == null ? "no" : network.layers() + "-layer " + Require.word(network.kind());
    return "%s model: %d columns, %d atoms, %s encoder"
        .formatted(Require.word(method()), inputWidth(), atoms(), encoder);
  }

  private static void requireSize(String name, int given, int needed) {
    Require.that(given == needed, name, Integer.toString(needed), given);
  }

  /** What picks a raw column, counted from 0: its name or, without names, its number from 1. */
  public String columnKey(int column) {
    return columns().isEmpty() ? String.valueOf(column + 1) : columns().get(column);
  }
}
