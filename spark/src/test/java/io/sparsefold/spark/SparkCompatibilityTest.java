package io.sparsefold.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Opens the stages that each release saved, and runs the released manual's examples. */
class SparkCompatibilityTest {

  private static SparkSession spark;

  @BeforeAll
  static void start() {
    spark = Cluster.startLocal();
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  @ParameterizedTest
  @MethodSource("releases")
  void aSavedEstimatorKeepsItsParameters(Path release) {
    SparseCoder expected = coder();
    SparseCoder loaded = SparseCoder.load(release.resolve("estimator").toString());
    for (Param<?> param : expected.params()) {
      Object value = loaded.get(loaded.getParam(param.name()));
      assertThat(value).as(param.name()).isEqualTo(expected.get(param));
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void aSavedPipelineGivesItsReleasedCodes(Path release) {
    Dataset<Row> released =
        spark
            .read()
            .schema(StructType.fromDDL("features array<float>").add("z", SQLDataTypes.VectorType()))
            .json(release.resolve("coded.jsonl").toString())
            .withColumnRenamed("z", "released");
    List<Row> rows =
        PipelineModel.load(release.resolve("pipeline").toString())
            .transform(released)
            .collectAsList();
    assertThat(rows).hasSize(10);
    for (Row row : rows) {
      assertThat(row.<Vector>getAs("z").toArray())
          .containsExactly(row.<Vector>getAs("released").toArray(), within(1e-3));
    }
  }

  static List<Path> releases() throws IOException {
    try (Stream<Path> folders = Files.list(Path.of("src/test/resources/releases"))) {
      return folders.sorted().toList();
    }
  }

  /** The estimator that each release saves. */
  static SparseCoder coder() {
    return new SparseCoder()
        .setOutputCol("z")
        .setMethod("graphsc")
        .setAtoms(6)
        .setLambda(0.05)
        .setGamma(0.01)
        .setRidge(0.001)
        .setNonNegative(true)
        .setNeighbors(3)
        .setCenter("columns")
        .setStandardize(true)
        .setPca(5)
        .setNormalize(true)
        .setSample(30)
        .setMaxIter(1)
        .setSeed(7);
  }
}
