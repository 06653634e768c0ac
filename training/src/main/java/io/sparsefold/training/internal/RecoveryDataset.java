package io.sparsefold.training.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.KnownCodes;
import io.sparsefold.teacher.internal.LeastSquares;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Codes that are known to be true, and their rows. */
public final class RecoveryDataset implements TrainingData {
  /** A sampler stands for so many codes, in an epoch and in the share that is held out. */
  private static final int SAMPLED = 40_960;

  /** The most pairs that a linear map is fitted to. */
  private static final int FITTED = 16_384;

  private static final double DICTIONARY_RIDGE = 1e-9;

  /** What the user gave: codes or a sampler, and rows or atoms or both. */
  public record Source(
      @Nullable Dataset rows,
      @Nullable Dataset codes,
      @Nullable Matrix atoms,
      @Nullable Function<RandomGenerator, float[]> sampler,
      boolean nonNegative) {}

  private final @Nullable Function<RandomGenerator, float[]> sampler;
  private final Corruption noise;

  /** Null if rows are made from the codes. */
  private final @Nullable Matrix rows;

  /** With a sampler, only the held-out ones. */
  private final SparseMatrix codes;

  private final Split split;
  private final Dictionary dictionary;
  final LabeledRows validation;
  final String hash;

  /** The atoms, with the lasso that comes nearest to the held-out codes. */
  final Model model;

  /** Reads at most so many pairs, and fits the atoms if none were given. */
  public RecoveryDataset(
      Source source, @Nullable Integer sample, TrainerConfig config, ExecutionContext context) {
    this.sampler = source.sampler;
    this.noise = Objects.requireNonNullElse(config.corruption, new Corruption(0, 0));
    config.requireSuitedToTrueCodes();
    Listener listener = context.listener();
    if (source.codes == null) {
      Require.that(sample == null, "`sample`", "left out where codes are drawn afresh", "given");
      int held = Split.of(SAMPLED, config.validation, 0).heldOut().length;
      int atoms = Objects.requireNonNull(source.atoms).rows();
      this.rows = null;
      this.codes = sampled(held, atoms, config.random(-1, 0, 1));
      this.split = new Split(IntStream.range(0, held).toArray(), new int[SAMPLED]);
    } else {
      int most = Objects.requireNonNullElse(sample, Sample.DEFAULT_SIZE);
      Sample known = Sample.of(source.codes, most, config.seed, "learning from", listener);
      Sample measured = source.rows == null ? known : Sample.of(source.rows, most, config.seed);
      KnownCodes.requirePaired(measured, known);
      this.rows =
          source.rows == null ? null : KnownCodes.finite(measured.rows(), source.rows.name());
      this.codes = KnownCodes.checked(known.rows(), source.codes.name());
      this.split = Split.of(codes.rows(), config.validation, config.seed);
    }
    DenseMatrix atoms = source.atoms == null ? fitted(listener) : oriented(source.atoms, listener);
    this.dictionary = Dictionary.of(atoms);
    this.validation =
        labeled(codes.select(split.heldOut()), split.heldOut(), config.random(-1, 0, 0));
    this.hash = Provenances.hash(rows == null ? codes : rows);
    boolean nonNegative = KnownCodes.areNonNegative(codes);
    Require.that(
        nonNegative || !source.nonNegative, "with `nonNegative`, a true code", "at least 0", "not");
    Matrix tried = validation.rows().slice(0, Math.min(32, validation.size()));
    KnownCodes truth = new KnownCodes(dictionary, tried, validation.targets());
    Map<String, Object> origin = new TreeMap<>(Map.of("true_codes", Provenances.hash(codes)));
    origin.put("dictionary", source.atoms == null ? "fitted" : Provenances.hash(atoms));
    this.model =
        new Model(
                truth.bestLasso(nonNegative, context),
                source.rows == null ? List.of() : source.rows.columnNames(),
                Preprocessing.none(atoms.columns()),
                atoms,
                new Provenance(
                    hash, codes.rows(), config.seed, Provenances.currentVersion(), origin))
            .with(
                parts ->
                    parts.atomNames =
                        source.codes == null ? List.of() : source.codes.columnNames());
  }

  @Override
  public TrainingTask task(TrainerConfig config, ExecutionContext context) {
    return new RecoveryTask(this, config, context);
  }

  @Override
  public ToDoubleFunction<Model> judge(boolean batch, ExecutionContext context) {
    return trained -> validation.error(validation.codes(Weights.of(trained), context));
  }

  /** It has no guard, since a solver would do worse on the rows that it was handed. */
  @Override
  public Model finish(EncoderParameters network, ExecutionContext context) {
    return model.withNetwork(network);
  }

  /** The held-out rows. */
  public Matrix heldOutRows() {
    return validation.rows();
  }

  /** The file of a run on these codes, given all else that decides its result. */
  public @Nullable CheckpointFile checkpoint(
      @Nullable Path path, boolean resume, Map<String, Object> settings) {
    Map<String, Object> fingerprint = new TreeMap<>(settings);
    fingerprint.putAll(model.provenance().settings());
    fingerprint.put("the rows", hash);
    return path == null ? null : new CheckpointFile(path, resume, fingerprint, null);
  }

  /** The number of codes that are not held out. */
  int trainingRows() {
    return split.training().length;
  }

  /** A run of the training codes, which are taken round and round in an order, with their rows. */
  LabeledRows draw(long from, int count, SplittableRandom ordering, SplittableRandom random) {
    int[] order = Shuffle.order(trainingRows(), ordering);
    int[] chosen = new int[count];
    Arrays.setAll(chosen, i -> split.training()[order[(int) ((from + i) % order.length)]]);
    SparseMatrix targets =
        sampler == null ? codes.select(chosen) : sampled(count, codes.columns(), random);
    return labeled(targets, chosen, random);
  }

  /** The linear maps from the training rows to their codes. */
  LeastSquares linearMaps(SplittableRandom random) {
    LabeledRows pairs = draw(0, Math.min(FITTED, trainingRows()), random, random);
    return new LeastSquares(pairs.rows(), pairs.targets());
  }

  private LabeledRows labeled(SparseMatrix targets, int[] chosen, SplittableRandom random) {
    DenseMatrix clean =
        rows == null ? dictionary.packed().product(targets) : rows.select(chosen).toDense();
    float[][] noisy =
        Stream.of(clean.array()).map(row -> noise.apply(row, random)).toArray(float[][]::new);
    return new LabeledRows(DenseMatrix.of(noisy), targets, null, null, targets, null);
  }

  private SparseMatrix sampled(int count, int atoms, SplittableRandom random) {
    String wanted = atoms + ", one value for each atom";
    SparseVector[] drawn = new SparseVector[count];
    for (int i = 0; i < count; i++) {
      drawn[i] = SparseVector.of(Objects.requireNonNull(sampler).apply(random));
      int width = drawn[i].size();
      Require.that(width == atoms, "the width of a sampled code", wanted, width);
    }
    return KnownCodes.checked(SparseMatrix.of(drawn, atoms), "the sampler");
  }

  private DenseMatrix fitted(Listener listener) {
    if (trainingRows() < codes.columns()) {
      listener.warning(
          "%d pairs cannot settle %d atoms: give more, or the `dictionary`"
              .formatted(trainingRows(), codes.columns()));
    }
    return new LeastSquares(
            codes.select(split.training()), Objects.requireNonNull(rows).select(split.training()))
        .solve(DICTIONARY_RIDGE);
  }

  /** The given atoms as rows. A measurement matrix usually has them as columns. */
  private DenseMatrix oriented(Matrix given, Listener listener) {
    DenseMatrix atoms = KnownCodes.finite(given, "the dictionary").toDense();
    if (atoms.rows() != codes.columns() && atoms.columns() == codes.columns()) {
      listener.notice(
          "the dictionary is %d x %d: taking its columns as the atoms"
              .formatted(atoms.rows(), atoms.columns()));
      atoms = atoms.transposed();
    }
    String count = codes.columns() + ", one for each value of a true code";
    Require.that(atoms.rows() == codes.columns(), "the number of atoms", count, atoms.rows());
    int width = rows == null ? atoms.columns() : rows.columns();
    Require.that(
        atoms.columns() == width,
        "the width of the atoms",
        width + ", as a row's",
        atoms.columns());
    return atoms;
  }
}
