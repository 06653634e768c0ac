package io.sparsefold.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.GuardSettings;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import io.sparsefold.testkit.Synthetic;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(600)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ClusterTest {
  private static final DenseMatrix ROWS = Synthetic.clustered(1200, 24, 12, 0.4, 1);
  private static SparkSession spark;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    spark = Cluster.start();
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  @Test
  void tasksRunInTwoOtherProcesses() {
    List<Long> processes =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(List.of(1, 2), 2)
            .map(task -> ProcessHandle.current().pid())
            .collect();
    assertThat(processes).doesNotHaveDuplicates().doesNotContain(ProcessHandle.current().pid());
  }

  @Test
  @RealData
  void theDictionaryIsWithinOnePercentOfOneMachines() {
    DenseMatrix digits = Shared.usps("train");
    Teacher.Builder teacher = Teacher.builder().method(Method.LASSO).atoms(300);
    double alone = objective(teacher.build().teach(digits, Listener.SILENT), digits);
    double sampleOnly =
        objective(teacher.sample(1500).build().teach(digits, Listener.SILENT), digits);
    SparseCoder coder = new SparseCoder().setMethod("lasso").setAtoms(300).setSample(1500);
    double cluster = objective(coder.fit(Cluster.frame(spark, digits)).model(), digits);
    assertThat(sampleOnly).as("the sample alone would not do").isGreaterThan(1.03 * alone);
    assertThat(cluster).isLessThan(1.01 * alone);
  }

  @Test
  void aSavedPipelineGivesTheCodesOfOneMachine() throws Exception {
    SparseCoder coder = new SparseCoder().setAtoms(20).setGamma(0.01).setSample(300).setMaxIter(2);
    new Pipeline().setStages(new PipelineStage[] {coder.setOutputCol("z")}).save(path("plan"));
    Dataset<Row> frame = Cluster.frame(spark, ROWS);
    Pipeline.load(path("plan")).fit(frame).save(path("fitted"));
    PipelineModel fitted = PipelineModel.load(path("fitted")).copy(ParamMap.empty());

    Model model = ((SparseCoderModel) fitted.stages()[0]).model();
    assertThat(model.method()).isEqualTo(Method.SRSC);
    assertThat(model.gamma()).isEqualTo(0.01);
    Matrix reference = model.requireReference().rows();
    assertThat(reference.rows()).isEqualTo(300);
    assertThat(model.requireReference().codes())
        .isEqualTo(
            ExactCoder.of(model).coder(GraphMode.BATCH).code(reference, ExecutionContext.SERIAL));
    assertCodes(fitted.transform(frame), "z", ExactEncoder.of(model).encode(ROWS));
  }

  @Test
  void aLearnedEncoderIsUsedUnlessExactCodesAreAskedFor() {
    Model teacher = lasso();
    float[][] thresholds = new float[1][teacher.atoms()];
    Arrays.fill(thresholds[0], 0.5f);
    Map<String, DenseMatrix> weights =
        Map.of(
            "W",
            teacher.dictionaryMatrix(),
            "S",
            Synthetic.unit(teacher.atoms(), teacher.atoms(), 2),
            "theta",
            DenseMatrix.of(thresholds));
    Model model =
        teacher.withNetwork(
            new EncoderParameters(
                    EncoderKind.LISTA,
                    2,
                    GraphMode.NONE,
                    weights,
                    List.of(),
                    null,
                    ErrorDistribution.UNKNOWN,
                    null,
                    Map.of(),
                    null)
                .withGuard(GuardSettings.of(teacher.parts().errors)));
    assertThat(model.encoder().encode(ROWS)).isNotEqualTo(model.unguardedEncoder().encode(ROWS));
    Dataset<Row> frame = Cluster.frame(spark, ROWS);
    SparseCoderModel stage = SparseCoderModel.of(model);
    assertCodes(stage.transform(frame), "code", model.encoder().encode(ROWS));
    assertCodes(stage.setExact(true).transform(frame), "code", ExactEncoder.of(model).encode(ROWS));
  }

  @Test
  void sparseVectorsAreCodedAsOnOneMachine() {
    SparseMatrix sparse = ExactEncoder.of(lasso()).encode(ROWS);
    List<Row> rows =
        IntStream.range(0, sparse.rows())
            .mapToObj(i -> RowFactory.create(i, VectorConversions.vector(sparse.row(i))))
            .toList();
    Dataset<Row> frame =
        spark.createDataFrame(
            rows, StructType.fromDDL("id int").add("features", SQLDataTypes.VectorType()));
    SparseCoderModel stage = new SparseCoder().setMethod("lasso").setAtoms(8).fit(frame);
    Model alone =
        Teacher.builder().method(Method.LASSO).atoms(8).build().teach(sparse, Listener.SILENT);
    assertCodes(stage.transform(frame), "code", ExactEncoder.of(alone).encode(sparse));
  }

  @Test
  void theJobGoesFromParquetToParquetAndWritesAModelFile() {
    Cluster.frame(spark, ROWS).write().parquet(path("rows"));
    assertThat(
            job(
                "teach rows -o m.sfm --codes codes --method lasso --atoms 16 --sample 300 --passes 2"))
        .isEqualTo("0 ");
    SparseMatrix expected = ExactEncoder.of(Model.load(folder.resolve("m.sfm"))).encode(ROWS);
    Dataset<Row> codes = spark.read().parquet(path("codes"));
    assertThat(codes.columns()).containsExactly("id", "code");
    assertCodes(codes, "code", expected);

    assertThat(job("encode m.sfm rows -o codes")).startsWith("2 ").contains("--overwrite");
    assertThat(job("encode m.sfm rows -o rows --overwrite")).startsWith("2 ").contains("overlaps");
    assertThat(job("encode m.sfm rows -o more --input-col x"))
        .contains("no column x: name one of id, features");
    assertThat(job("encode none.sfm rows -o more"))
        .startsWith("2 ")
        .contains("none.sfm: cannot be read");
    assertThat(job("teach m.sfm -o other.sfm")).startsWith("2 ").contains("m.sfm: is not Parquet");
    assertThat(job("encode m.sfm rows -o codes --overwrite --output-col z")).isEqualTo("0 ");
    assertCodes(spark.read().parquet(path("codes")), "z", expected);
  }

  @Test
  void badInputIsNamed() {
    float[][] rows = Arrays.stream(ROWS.array(), 0, 8).map(float[]::clone).toArray(float[][]::new);
    rows[5][3] = Float.NaN;
    Dataset<Row> frame = Cluster.frame(spark, DenseMatrix.of(rows));
    assertThatThrownBy(() -> SparseCoderModel.of(lasso()).transform(frame).collectAsList())
        .rootCause()
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("column features, partition 2, row 2 has a value that is missing");
    assertThatThrownBy(() -> new SparseCoder().setInputCol("id").fit(frame))
        .hasMessageStartingWith("column id holds int");
    assertThatThrownBy(() -> new SparseCoder().setAtoms(0).fit(frame))
        .hasMessageStartingWith("atoms must be");
    assertThatThrownBy(() -> new SparseCoder().fit(frame.limit(0))).hasMessageContaining("no rows");
  }

  @Test
  @Order(Integer.MAX_VALUE) // The others need both executors warm.
  void aKilledExecutorLosesNoRow() throws Exception {
    DenseMatrix rows = Synthetic.clustered(10_000, 24, 12, 0.4, 1);
    String mark = path("stalled");
    MapFunction<Row, Row> stallOnce =
        row -> {
          if (row.getInt(0) == 2400
              && TaskContext.get().attemptNumber() == 0) { // After a batch is written.
            Files.createFile(Path.of(mark + ProcessHandle.current().pid()));
            Thread.sleep(600_000);
          }
          return row;
        };
    Dataset<Row> frame = Cluster.frame(spark, rows);
    Model model = lasso();
    Dataset<Row> coded =
        SparseCoderModel.of(model).transform(frame.map(stallOnce, Encoders.row(frame.schema())));
    CompletableFuture<Void> job =
        CompletableFuture.runAsync(() -> coded.write().parquet(path("codes")));

    List<ProcessHandle> stalled = List.of();
    while (stalled.isEmpty() && !job.isDone()) {
      Thread.sleep(50);
      stalled =
          ProcessHandle.current()
              .descendants()
              .filter(child -> Files.exists(Path.of(mark + child.pid())))
              .toList();
    }
    assertThat(stalled).hasSize(1);
    assertThat(stalled.get(0).destroyForcibly()).isTrue();
    job.get();
    assertCodes(spark.read().parquet(path("codes")), "code", ExactEncoder.of(model).encode(rows));
  }

  private static Model lasso() {
    return Teacher.builder().method(Method.LASSO).atoms(40).build().teach(ROWS, Listener.SILENT);
  }

  private static double objective(Model model, Matrix raw) {
    Matrix rows = model.preprocessing().apply(raw, ExecutionContext.SERIAL);
    ExactCoder exact = ExactCoder.of(model);
    return Objective.of(
        exact.task(rows, GraphMode.REFERENCE, ExecutionContext.SERIAL),
        exact.lasso(rows, ExecutionContext.SERIAL),
        ExecutionContext.SERIAL);
  }

  private static void assertCodes(Dataset<Row> coded, String column, SparseMatrix expected) {
    List<Row> rows =
        coded.select("id", column).collectAsList().stream()
            .sorted(Comparator.comparingInt(row -> row.getInt(0)))
            .toList();
    assertThat(rows).hasSize(expected.rows());
    assertThat(expected.nonzeros()).isPositive();
    for (int i = 0; i < rows.size(); i++) {
      float[] code = expected.row(i).toArray();
      assertThat(rows.get(i).getInt(0)).isEqualTo(i);
      assertThat(((Vector) rows.get(i).get(1)).toArray())
          .isEqualTo(IntStream.range(0, code.length).mapToDouble(k -> code[k]).toArray());
    }
  }

  /** Runs the job on files in the test's folder, and gives its status and what it complained of. */
  private String job(String line) {
    String[] words =
        Arrays.stream(line.split(" "))
            .map(word -> word.matches("rows|codes|more|.*sfm") ? path(word) : word)
            .toArray(String[]::new);
    StringWriter errors = new StringWriter();
    return SparkJob.run(() -> spark, new PrintWriter(errors, true), words) + " " + errors;
  }

  private String path(String name) {
    return folder.resolve(name).toString();
  }
}
