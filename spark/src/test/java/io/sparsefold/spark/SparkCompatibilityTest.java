package io.sparsefold.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Opens the stages that each release saved, and runs the released manual's examples. */
class SparkCompatibilityTest {

  private static final DenseMatrix ROWS = Synthetic.clustered(40, 8, 3, 0.3, 1);
  private static final String PROGRAM =
      """
      import io.sparsefold.models.Model;
      import io.sparsefold.spark.*;
      import java.nio.file.Path;
      import org.apache.spark.ml.*;
      import org.apache.spark.sql.*;

      public class Examples {
        public static void run(Path folder, PipelineStage assembler, Dataset<Row> rows) throws Exception {
          Dataset<Row> more = rows;
          %s
        }
      }
      """;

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

  @ParameterizedTest
  @MethodSource("manuals")
  void theReleasedCommandsRun(String manual, @TempDir Path folder) {
    for (String name : List.of("rows", "more")) {
      Cluster.frame(spark, ROWS).coalesce(1).write().parquet(folder + "/" + name + ".parquet");
    }

    for (String line : manual.lines().filter(it -> it.startsWith("submit ")).toList()) {
      StringWriter errors = new StringWriter();
      String[] words =
          Stream.of(line.replace("256", "6 --passes 1").split(" "))
              .skip(1)
              .map(word -> word.contains(".") ? folder + "/" + word : word)
              .toArray(String[]::new);
      assertThat(SparkJob.run(() -> spark, new PrintWriter(errors), words))
          .as("%s", errors)
          .isZero();
    }
    assertThat(spark.read().parquet(folder + "/more-codes.parquet").count()).isEqualTo(ROWS.rows());
  }

  @ParameterizedTest
  @MethodSource("manuals")
  void theReleasedExamplesCompileAndRun(String manual, @TempDir Path folder) throws Exception {
    String blocks =
        Pattern.compile("(?s)```java\n(.*?)```")
            .matcher(manual)
            .results()
            .map(example -> "{" + example.group(1) + "}")
            .collect(Collectors.joining())
            .replace("setAtoms(256)", "setAtoms(6).setMaxIter(1)")
            .replaceAll("\"(fitted|teacher\\.sfm)\"", "folder + \"/$1\"")
            .replace("transform(rows)", "transform(((Transformer) assembler).transform(rows))")
            .replace("\"encoder.sfm\"", "folder + \"/teacher.sfm\"");
    Path source = Files.writeString(folder.resolve("Examples.java"), PROGRAM.formatted(blocks));
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", source.toString()))
        .isZero();

    Dataset<Row> rows =
        Cluster.frame(spark, ROWS)
            .coalesce(1)
            .selectExpr("features[0] a", "features[1] b", "features[2] c");
    VectorAssembler assembler =
        new VectorAssembler().setInputCols(rows.columns()).setOutputCol("features");
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      loader
          .loadClass("Examples")
          .getMethod("run", Path.class, PipelineStage.class, Dataset.class)
          .invoke(null, folder, assembler, rows);
    }
    assertThat(folder.resolve("teacher.sfm")).exists();
  }

  static List<String> manuals() throws IOException {
    List<String> manuals = new ArrayList<>();
    for (Path release : releases()) {
      if (Files.exists(release.resolve("examples.md"))) {
        manuals.add(Files.readString(release.resolve("examples.md")));
      }
    }
    return manuals;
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
