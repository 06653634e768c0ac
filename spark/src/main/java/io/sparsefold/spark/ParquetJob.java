package io.sparsefold.spark;

import io.sparsefold.core.InputException;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** A command that reads rows from Parquet, and writes them back with their codes. */
abstract class ParquetJob implements Callable<Integer> {
  @ParentCommand SparkJob job;

  @Option(
      names = "--input-col",
      paramLabel = "NAME",
      description = "The column of vectors or arrays (default: features).")
  String inputCol = "features";

  @Option(
      names = "--output-col",
      paramLabel = "NAME",
      description = "The column for the codes (default: code).")
  String outputCol = "code";

  @Option(names = "--keep-input", description = "Write the input column too, beside the others.")
  boolean keepInput;

  @Option(names = "--overwrite", description = "Replace the folder of codes if it exists.")
  boolean overwrite;

  abstract void run(SparkSession spark) throws Exception;

  @Override
  public Integer call() throws Exception {
    run(job.sessions.get());
    return 0;
  }

  static Dataset<Row> read(SparkSession spark, String data) throws Exception {
    try {
      return spark.read().parquet(data);
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      if (e instanceof SparkException
          && String.valueOf(e.getMessage()).contains("CANNOT_READ_FILE_FOOTER")) {
        throw new InputException(data + ": is not Parquet, or is damaged");
      }
      throw e;
    }
  }

  /** Refuses, before any work, a folder for the codes that is taken or overlaps other files. */
  void requireFree(SparkSession spark, String codes, String... others) throws IOException {
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    requireApart(hadoop, codes, others);
    Path folder = new Path(codes);
    if (!overwrite && folder.getFileSystem(hadoop).exists(folder)) {
      throw new InputException(codes + ": exists: choose another folder, or add --overwrite");
    }
  }

  /** Refuses an output that is, holds or lies in any of the other paths, which may be patterns. */
  static void requireApart(Configuration hadoop, String output, String... others)
      throws IOException {
    String target = folder(new Path(output), hadoop);
    for (String other : others) {
      Path pattern = new Path(other);
      boolean overlaps = overlap(target, folder(pattern, hadoop));
      FileStatus[] matches = pattern.getFileSystem(hadoop).globStatus(pattern);
      for (int i = 0; matches != null && i < matches.length; i++) {
        overlaps |= overlap(target, folder(matches[i].getPath(), hadoop));
      }
      if (overlaps) {
        throw new InputException("%s: overlaps %s: write somewhere else".formatted(output, other));
      }
    }
  }

  void write(SparseCoderModel model, Dataset<Row> rows, String codes) {
    Dataset<Row> coded = model.setInputCol(inputCol).setOutputCol(outputCol).transform(rows);
    (keepInput ? coded : coded.drop(inputCol))
        .write()
        .mode(overwrite ? SaveMode.Overwrite : SaveMode.ErrorIfExists)
        .parquet(codes);
  }

  private static boolean overlap(String a, String b) {
    return a.startsWith(b) || b.startsWith(a);
  }

  /** A path in full, with a final slash, and with local links followed. */
  private static String folder(Path path, Configuration hadoop) throws IOException {
    var files = path.getFileSystem(hadoop);
    String full =
        files instanceof org.apache.hadoop.fs.LocalFileSystem local
            ? local.pathToFile(path).getCanonicalPath()
            : files.makeQualified(path).toString();
    return full.endsWith("/") ? full : full + "/";
  }
}
