package io.sparsefold.spark;

import io.sparsefold.core.internal.Require;
import io.sparsefold.teacher.Teacher;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * Learns a dictionary from a column of a DataFrame. A parameter that is not set has the default of
 * its namesake in {@link Teacher.Builder}.
 *
 * <pre>{@code
 * SparseCoderModel model = new SparseCoder().setMethod("lasso").setAtoms(256).fit(rows);
 * Dataset<Row> coded = model.transform(rows);
 * }</pre>
 */
public final class SparseCoder extends Estimator<SparseCoderModel>
    implements ColumnParams, DefaultParamsWritable {
  private static final long serialVersionUID = 1;

  private final String uid;

  /** An estimator with the defaults. */
  public SparseCoder() {
    this(Identifiable$.MODULE$.randomUID("sparseCoder"));
  }

  /** An estimator with a given identity, as Spark makes when it copies or loads one. */
  public SparseCoder(String uid) {
    this.uid = uid;
    Columns.setDefaults(this);
    setDefault(sample(), 20_000);
    setDefault(maxIter(), 20);
    setDefault(seed(), 0L);
  }

  /** The reader of saved estimators. */
  public static MLReader<SparseCoder> read() {
    return new DefaultParamsReader<>();
  }

  /** Reads a saved estimator. */
  public static SparseCoder load(String path) {
    return read().load(path);
  }

  @Override
  public SparseCoderModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    int passes = (Integer) getOrDefault(maxIter());
    long seed = (Long) getOrDefault(seed());
    var learning = new DistributedDictionaryLearning(TeacherParams.teacher(this), passes, seed);
    SerializedModel learned = SerializedModel.of(learning.learn(data, getOrDefault(inputCol())));
    return copyValues(new SparseCoderModel(uid, learned), ParamMap.empty()).setParent(this);
  }

  /** Checks the columns and the parameters, before any row is read. */
  @Override
  public StructType transformSchema(StructType schema) {
    TeacherParams.teacher(this);
    Require.atLeast("maxIter", (Integer) getOrDefault(maxIter()), 0);
    return Columns.withCodes(schema, this, 0);
  }

  @Override
  public SparseCoder copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }

  private <T> SparseCoder with(Param<T> param, T value) {
    set(param, value);
    return this;
  }

  /** Sets {@link #inputCol}. */
  public SparseCoder setInputCol(String name) {
    return with(inputCol(), name);
  }

  /** Sets {@link #outputCol}. */
  public SparseCoder setOutputCol(String name) {
    return with(outputCol(), name);
  }

  /** Sets {@link #keepRows}. */
  public SparseCoder setKeepRows(boolean inside) {
    return with(keepRows(), inside);
  }

  /** The only values of a row to use: names, numbers from 1, or ranges such as {@code 3-5}. */
  public StringArrayParam features() {
    return new StringArrayParam(
        this, "features", "the only values of a row to use, by name or number");
  }

  /** Sets {@link #features}. */
  public SparseCoder setFeatures(String... values) {
    return with(features(), values);
  }

  /** What the codes minimise: srsc, graphsc, lasso or omp. */
  public Param<String> method() {
    return new Param<>(this, "method", "what the codes minimise: srsc, graphsc, lasso or omp");
  }

  /** Sets {@link #method}. */
  public SparseCoder setMethod(String value) {
    return with(method(), value);
  }

  /** The size of the dictionary. */
  public IntParam atoms() {
    return new IntParam(this, "atoms", "the size of the dictionary");
  }

  /** Sets {@link #atoms}. */
  public SparseCoder setAtoms(int value) {
    return with(atoms(), value);
  }

  /** The weight of the l1 term. */
  public DoubleParam lambda() {
    return new DoubleParam(this, "lambda", "the weight of the l1 term");
  }

  /** Sets {@link #lambda}. */
  public SparseCoder setLambda(double value) {
    return with(lambda(), value);
  }

  /** Lambda as a share of the value that empties every code. */
  public DoubleParam lambdaFraction() {
    return new DoubleParam(
        this, "lambdaFraction", "lambda as a share of the value that empties every code");
  }

  /** Sets {@link #lambdaFraction}. */
  public SparseCoder setLambdaFraction(double value) {
    return with(lambdaFraction(), value);
  }

  /** The mean number of nonzeros, for which lambda is found. */
  public IntParam nonzeros() {
    return new IntParam(this, "nonzeros", "the mean number of nonzeros, for which lambda is found");
  }

  /** Sets {@link #nonzeros}. */
  public SparseCoder setNonzeros(int value) {
    return with(nonzeros(), value);
  }

  /** The weight of the graph term; found from the sample if not set. */
  public DoubleParam gamma() {
    return new DoubleParam(this, "gamma", "the weight of the graph term");
  }

  /** Sets {@link #gamma}. */
  public SparseCoder setGamma(double value) {
    return with(gamma(), value);
  }

  /** The weight of the elastic net's term. */
  public DoubleParam ridge() {
    return new DoubleParam(this, "ridge", "the weight of the elastic net's term");
  }

  /** Sets {@link #ridge}. */
  public SparseCoder setRidge(double value) {
    return with(ridge(), value);
  }

  /** Whether codes may have no negative values. */
  public BooleanParam nonNegative() {
    return new BooleanParam(this, "nonNegative", "whether codes may have no negative values");
  }

  /** Sets {@link #nonNegative}. */
  public SparseCoder setNonNegative(boolean value) {
    return with(nonNegative(), value);
  }

  /** How many neighbours a row has among the reference rows. */
  public IntParam neighbors() {
    return new IntParam(
        this, "neighbors", "how many neighbours a row has among the reference rows");
  }

  /** Sets {@link #neighbors}. */
  public SparseCoder setNeighbors(int value) {
    return with(neighbors(), value);
  }

  /** How much an edge counts: binary, heat or intersection. */
  public Param<String> weighting() {
    return new Param<>(this, "weighting", "how much an edge counts: binary, heat or intersection");
  }

  /** Sets {@link #weighting}. */
  public SparseCoder setWeighting(String value) {
    return with(weighting(), value);
  }

  /** The heat kernel's bandwidth. */
  public DoubleParam bandwidth() {
    return new DoubleParam(this, "bandwidth", "the heat kernel's bandwidth");
  }

  /** Sets {@link #bandwidth}. */
  public SparseCoder setBandwidth(double value) {
    return with(bandwidth(), value);
  }

  /** Whether the neighbour search is always exact. */
  public BooleanParam exactNeighbors() {
    return new BooleanParam(this, "exactNeighbors", "whether the neighbour search is always exact");
  }

  /** Sets {@link #exactNeighbors}. */
  public SparseCoder setExactNeighbors(boolean value) {
    return with(exactNeighbors(), value);
  }

  /** Which mean to subtract: none, rows or columns. */
  public Param<String> center() {
    return new Param<>(this, "center", "which mean to subtract: none, rows or columns");
  }

  /** Sets {@link #center}. */
  public SparseCoder setCenter(String value) {
    return with(center(), value);
  }

  /** Whether columns get variance 1. */
  public BooleanParam standardize() {
    return new BooleanParam(this, "standardize", "whether columns get variance 1");
  }

  /** Sets {@link #standardize}. */
  public SparseCoder setStandardize(boolean value) {
    return with(standardize(), value);
  }

  /** How many principal components to keep, or what share of the energy. */
  public DoubleParam pca() {
    return new DoubleParam(
        this, "pca", "how many principal components to keep, or what share of the energy");
  }

  /** Sets {@link #pca}. */
  public SparseCoder setPca(double value) {
    return with(pca(), value);
  }

  /** Whether rows get length 1. */
  public BooleanParam normalize() {
    return new BooleanParam(this, "normalize", "whether rows get length 1");
  }

  /** Sets {@link #normalize}. */
  public SparseCoder setNormalize(boolean value) {
    return with(normalize(), value);
  }

  /** The most rows that the driver collects; 20,000 by default. */
  public IntParam sample() {
    return new IntParam(this, "sample", "the most rows that the driver collects");
  }

  /** Sets {@link #sample}. */
  public SparseCoder setSample(int value) {
    return with(sample(), value);
  }

  /** The iterations of learning on the driver's sample. */
  public IntParam iterations() {
    return new IntParam(this, "iterations", "the iterations of learning on the driver's sample");
  }

  /** Sets {@link #iterations}. */
  public SparseCoder setIterations(int value) {
    return with(iterations(), value);
  }

  /** The most passes over all rows; 20 by default. */
  public IntParam maxIter() {
    return new IntParam(this, "maxIter", "the most passes over all rows");
  }

  /** Sets {@link #maxIter}. */
  public SparseCoder setMaxIter(int value) {
    return with(maxIter(), value);
  }

  /** The seed of every random choice. */
  public LongParam seed() {
    return new LongParam(this, "seed", "the seed of every random choice");
  }

  /** Sets {@link #seed}. */
  public SparseCoder setSeed(long value) {
    return with(seed(), value);
  }
}
