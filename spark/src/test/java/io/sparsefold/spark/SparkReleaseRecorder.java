package io.sparsefold.spark;

import io.sparsefold.testkit.Baseline;
import io.sparsefold.testkit.PublicApi;
import io.sparsefold.testkit.Releases;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Records the present build as a release, for {@link SparkCompatibilityTest}. */
@EnabledIfSystemProperty(named = Releases.RECORD, matches = ".+")
class SparkReleaseRecorder {
  @Test
  void record() throws Exception {
    Path release = Releases.create();
    Baseline.write(release.resolve("api.txt"), PublicApi.of(List.of(Path.of("."))));
    Baseline.write(release.resolve("options.txt"), SparkCompatibilityTest.options());
    try (SparkSession spark = Cluster.startLocal()) {
      Dataset<Row> rows = Cluster.frame(spark, Synthetic.clustered(40, 8, 3, 0.3, 1));
      SparseCoder coder = SparkCompatibilityTest.coder();
      coder.save(release.resolve("estimator").toString());
      PipelineModel fitted = new Pipeline().setStages(new PipelineStage[] {coder}).fit(rows);
      fitted.save(release.resolve("pipeline").toString());
      Files.write(
          release.resolve("coded.jsonl"),
          fitted.transform(rows.limit(10)).toJSON().collectAsList());
    }
    try (Stream<Path> files = Files.walk(release)) {
      for (Path file : files.filter(it -> it.toString().endsWith(".crc")).toList()) {
        Files.delete(file);
      }
    }
  }
}
