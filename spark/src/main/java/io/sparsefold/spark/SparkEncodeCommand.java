package io.sparsefold.spark;

import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Encodes Parquet rows with a model file. */
@Command(name = "encode", description = "Add a column of sparse codes.", sortOptions = false)
final class SparkEncodeCommand implements Callable<Integer> {
  private final Supplier<SparkSession> sessions;

  @Parameters(index = "0", paramLabel = "MODEL", description = "A .sfm file.")
  String model = "";

  @Parameters(index = "1", paramLabel = "DATA", description = "Parquet rows.")
  String data = "";

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "CODES",
      description = "The Parquet folder to write.")
  String codes = "";

  @Option(names = "--exact", description = "Solve exactly, even if the model has an encoder.")
  boolean exact;

  @Mixin ParquetOptions parquet = new ParquetOptions();

  SparkEncodeCommand(Supplier<SparkSession> sessions) {
    this.sessions = sessions;
  }

  @Override
  public Integer call() throws Exception {
    SparkSession spark = sessions.get();
    parquet.requireFree(spark, codes, data, model);
    SerializedModel serialized =
        SerializedModel.read(new Path(model), spark.sparkContext().hadoopConfiguration());
    parquet.write(
        SparseCoderModel.of(serialized).setExact(exact), ParquetOptions.read(spark, data), codes);
    return 0;
  }
}
