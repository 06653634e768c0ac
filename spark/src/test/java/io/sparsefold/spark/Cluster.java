package io.sparsefold.spark;

import io.sparsefold.core.DenseMatrix;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Spark sessions for tests, with every socket on loopback. */
final class Cluster {
  private Cluster() {}

  /** Two executor processes, children of the test's JVM. */
  static SparkSession start() {
    SparkSession.Builder session = onLoopback();
    try {
      Files.createDirectories(Path.of(System.getenv("SPARK_HOME"), "jars"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return session
        .master("local-cluster[2,1,1024]")
        .config("spark.executor.extraClassPath", System.getProperty("java.class.path"))
        .config(
            "spark.executor.extraJavaOptions",
            "--add-modules=jdk.incubator.vector -XX:+UseSerialGC")
        .config("spark.scheduler.minRegisteredResourcesRatio", 1)
        .config("spark.scheduler.maxRegisteredResourcesWaitingTime", "120s")
        .config("spark.cores.max", 2)
        .config("spark.locality.wait", 0)
        .getOrCreate();
  }

  /** One executor thread in the test's own JVM, which starts much sooner. */
  static SparkSession startLocal() {
    return onLoopback().master("local[1]").getOrCreate();
  }

  private static SparkSession.Builder onLoopback() {
    if (!"127.0.0.1".equals(System.getenv("SPARK_LOCAL_IP"))) {
      throw new IllegalStateException("run through Maven, which keeps Spark on loopback");
    }
    return SparkSession.builder()
        .config("spark.ui.enabled", false)
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.sql.shuffle.partitions", 2)
        .config(
            "spark.sql.warehouse.dir", Path.of("target", "warehouse").toAbsolutePath().toString());
  }

  /** Numbered rows as arrays, in four partitions. */
  static Dataset<Row> frame(SparkSession spark, DenseMatrix rows) {
    List<Row> numbered =
        IntStream.range(0, rows.rows()).mapToObj(i -> RowFactory.create(i, rows.row(i))).toList();
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(numbered, 4),
        StructType.fromDDL("id int, features array<float>"));
  }
}
