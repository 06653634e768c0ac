package io.sparsefold.spark;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Require;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Learns a model from Parquet rows. Its options set the estimator's parameters. */
@Command(name = "teach", description = "Learn a dictionary from all rows.", sortOptions = false)
final class SparkTeachCommand implements Callable<Integer> {
  private final Supplier<SparkSession> sessions;
  private final SparseCoder coder = new SparseCoder();

  @Parameters(paramLabel = "DATA", description = "Parquet rows.")
  String data = "";

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "MODEL",
      description = "The .sfm file to write.")
  String model = "";

  @Option(
      names = "--codes",
      paramLabel = "CODES",
      description = "Also write the rows' codes to this Parquet folder.")
  @Nullable String codes;

  @Mixin ParquetOptions parquet = new ParquetOptions();

  SparkTeachCommand(Supplier<SparkSession> sessions) {
    this.sessions = sessions;
  }

  @Override
  public Integer call() throws Exception {
    SparkSession spark = sessions.get();
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    Path file = new Path(model);
    ParquetOptions.requireApart(hadoop, model, data);
    if (file.getFileSystem(hadoop) instanceof LocalFileSystem local) {
      AtomicFile.requireWritable(local.pathToFile(file).toPath());
    }
    if (codes != null) {
      parquet.requireFree(spark, codes, data, model);
    }
    Dataset<Row> rows = ParquetOptions.read(spark, data);
    SparseCoderModel learned =
        coder.setInputCol(parquet.inputCol).setOutputCol(parquet.outputCol).fit(rows);
    learned.parcel().write(file, hadoop);
    if (codes != null) {
      parquet.write(learned, rows, codes);
    }
    return 0;
  }

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description = "What the codes minimise: srsc, graphsc, lasso or omp.")
  void method(String value) {
    coder.setMethod(value);
  }

  @Option(names = "--atoms", paramLabel = "N", description = "The size of the dictionary.")
  void atoms(int value) {
    coder.setAtoms(value);
  }

  @Option(names = "--lambda", paramLabel = "X", description = "The weight of the l1 term.")
  void lambda(double value) {
    coder.setLambda(value);
  }

  @Option(
      names = "--nonzeros",
      paramLabel = "N",
      description = "The mean number of nonzeros, for which lambda is found.")
  void nonzeros(int value) {
    coder.setNonzeros(value);
  }

  @Option(
      names = "--gamma",
      paramLabel = "X",
      description = "The weight of the graph term; found from the sample if not set.")
  void gamma(double value) {
    coder.setGamma(value);
  }

  @Option(
      names = "--ridge",
      paramLabel = "X",
      description = "The weight of the elastic net's term.")
  void ridge(double value) {
    coder.setRidge(value);
  }

  @Option(names = "--non-negative", description = "Whether codes may have no negative values.")
  void nonNegative(boolean value) {
    coder.setNonNegative(value);
  }

  @Option(
      names = "--neighbors",
      paramLabel = "K",
      description = "How many reference rows each row is tied to.")
  void neighbors(int value) {
    coder.setNeighbors(value);
  }

  @Option(
      names = "--center",
      paramLabel = "NAME",
      description = "Which mean to subtract: none, rows or columns.")
  void center(String value) {
    coder.setCenter(value);
  }

  @Option(names = "--standardize", description = "Whether columns get variance 1.")
  void standardize(boolean value) {
    coder.setStandardize(value);
  }

  @Option(
      names = "--pca",
      paramLabel = "N|FRACTION",
      description = "How many principal components to keep, or what share of the energy.")
  void pca(double value) {
    coder.setPca(value);
  }

  @Option(
      names = "--sample",
      paramLabel = "N",
      description = "The most rows that the driver collects; 20,000 by default.")
  void sample(int value) {
    coder.setSample(value);
  }

  @Option(
      names = "--passes",
      paramLabel = "N",
      description = "The most passes over all rows; 20 by default.")
  void maxIter(int value) {
    coder.setMaxIter(value);
  }

  @Option(names = "--seed", paramLabel = "N", description = "The seed of every random choice.")
  void seed(long value) {
    coder.setSeed(value);
  }

  @Option(
      names = "--normalize",
      paramLabel = "unit|none",
      description = "Whether rows get length 1 (default: unit).")
  void normalize(String word) {
    Require.that(List.of("unit", "none").contains(word), "normalize", "unit or none", word);
    coder.setNormalize(word.equals("unit"));
  }
}
