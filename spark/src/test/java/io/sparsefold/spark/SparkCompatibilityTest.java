package io.sparsefold.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.testkit.Baseline;
import io.sparsefold.testkit.PublicApi;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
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
import picocli.CommandLine;

/** Holds the module to every release that {@link SparkReleaseRecorder} has recorded. */
class SparkCompatibilityTest {
  private static final String RELEASES = "io.sparsefold.testkit.Releases#all";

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
  @MethodSource(RELEASES)
  void publicSignaturesRemain(Path release) throws IOException {
    assertThat(PublicApi.breaks(Baseline.read(release.resolve("api.txt")))).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(RELEASES)
  void commandsAndOptionsRemain(Path release) throws IOException {
    Map<String, Set<String>> now = options();
    Baseline.read(release.resolve("options.txt"))
        .forEach((name, options) -> assertThat(now.get(name)).as(name).containsAll(options));
  }

  @ParameterizedTest
  @MethodSource(RELEASES)
  void aSavedEstimatorKeepsItsParameters(Path release) {
    SparseCoder expected = coder();
    SparseCoder loaded = SparseCoder.load(release.resolve("estimator").toString());
    for (Param<?> param : expected.params()) {
      Object value = loaded.get(loaded.getParam(param.name()));
      assertThat(value).as(param.name()).isEqualTo(expected.get(param));
    }
  }

  @ParameterizedTest
  @MethodSource(RELEASES)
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

  /** The names of each command's options. */
  static Map<String, Set<String>> options() {
    Map<String, Set<String>> commands = new TreeMap<>();
    for (Object command :
        List.of(new SparkTeachCommand(() -> spark), new SparkEncodeCommand(() -> spark))) {
      CommandLine parser = new CommandLine(command);
      commands.put(parser.getCommandName(), parser.getCommandSpec().optionsMap().keySet());
    }
    return commands;
  }
}
