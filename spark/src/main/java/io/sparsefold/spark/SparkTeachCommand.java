package io.sparsefold.spark;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.models.internal.file.RowsFile;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Learns a model from Parquet rows. Its options set the estimator's parameters. */
@Command(name = "teach", description = "Learn a dictionary from all rows.", sortOptions = false)
final class SparkTeachCommand extends ParquetJob {
  private CommandSpec spec = CommandSpec.create();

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

  @Spec
  void addParamOptions(CommandSpec command) {
    spec = command;
    ParamOptions.add(new SparseCoder(), command);
  }

  @Override
  void run(SparkSession spark) throws Exception {
    SparseCoder coder = coder();

    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    Path file = new Path(model);
    requireApart(hadoop, model, data);
    if (file.getFileSystem(hadoop) instanceof LocalFileSystem local) {
      AtomicFile.requireWritable(local.pathToFile(file).toPath());
    }
    if (codes != null) {
      requireFree(spark, codes, data, model);
    }
    Dataset<Row> rows = read(spark, data);
    SparseCoderModel learned = coder.fit(rows);
    boolean inside = (Boolean) coder.getOrDefault(coder.keepRows());
    learned.serialized().write(file, file.suffix(RowsFile.SUFFIX), inside, hadoop);
    if (codes != null) {
      write(learned, rows, codes);
    }
  }

  /** The estimator, with the parameters that the options give. */
  SparseCoder coder() {
    SparseCoder coder = new SparseCoder();
    ParamOptions.apply(spec, coder);
    return coder;
  }
}
