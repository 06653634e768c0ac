package io.sparsefold.spark;

import io.sparsefold.models.internal.file.RowsFile;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Encodes Parquet rows with a model file. */
@Command(name = "encode", description = "Add a column of sparse codes.", sortOptions = false)
final class SparkEncodeCommand extends ParquetJob {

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

  @Override
  void run(SparkSession spark) throws Exception {

    requireFree(spark, codes, data, model);
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    var serialized =
        SerializedModel.read(new Path(model), new Path(model + RowsFile.SUFFIX), hadoop);
    write(SparseCoderModel.of(serialized).setExact(exact), read(spark, data), codes);
  }
}
