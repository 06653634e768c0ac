package io.sparsefold.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.CopiedAtoms;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A stage with no settings takes a table as one machine does, and is safe to hand over. */
class SparkDefaultsTest {
  private static SparkSession spark;

  @BeforeAll
  static void start() {
    spark = Cluster.startLocal();
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  @Test
  void aSavedPipelineHasItsRowsBesideIt(@TempDir Path folder) throws IOException {
    Dataset<Row> rows = Cluster.frame(spark, Synthetic.clustered(60, 8, 3, 0.3, 1)).coalesce(1);
    PipelineModel fitted =
        new Pipeline().setStages(new PipelineStage[] {new SparseCoder()}).fit(rows);
    fitted.save(folder + "/fitted");
    ((SparseCoderModel) fitted.stages()[0]).setKeepRows(true).save(folder + "/whole");

    assertThat(PipelineModel.load(folder + "/fitted").transform(rows).count()).isEqualTo(60);
    assertThat(Model.load(folder.resolve("whole/model.sfm")).storedRows()).isEqualTo(60);
    Files.move(folder.resolve("fitted.rows"), folder.resolve("kept at home"));
    PipelineModel handedOver = PipelineModel.load(folder + "/fitted");
    assertThat(((SparseCoderModel) handedOver.stages()[0]).model().storedRows()).isZero();
    assertThatThrownBy(() -> handedOver.transform(rows)).hasMessageContaining("fitted.rows");
  }

  @Test
  void noAtomCopiesARowThatTheSampleLacks() {
    float[][] values = Synthetic.clustered(900, 30, 2, 0.05, 1).array();
    System.arraycopy(Synthetic.gaussian(30, 30, 2).array(), 0, values, 500, 30);
    DenseMatrix rows = DenseMatrix.of(values);
    SparseCoder coder = new SparseCoder().setMethod("lasso").setSample(300).setMaxIter(8);

    Model chosen = coder.fit(Cluster.frame(spark, rows)).model();
    Model forced = coder.setAtoms(chosen.atoms()).fit(Cluster.frame(spark, rows)).model();

    assertThat(copies(chosen, rows)).isZero();
    assertThat(forced.copiedAtoms()).hasValue(copies(forced, rows));
    assertThat(copies(forced, rows)).isPositive();
  }

  @Test
  void aTableIsStandardisedWithoutItsIds() {
    Dataset<Row> table =
        spark
            .range(0, 400, 1, 1)
            .selectExpr(
                "id customer_id",
                "40 + 10 * randn(1) age",
                "5e4 + 9e3 * randn(2) income",
                "rand(3) share");
    VectorAssembler assembler =
        new VectorAssembler().setInputCols(table.columns()).setOutputCol("features");

    SparseCoderModel stage =
        new SparseCoder().setSample(200).setMaxIter(1).fit(assembler.transform(table));

    assertThat(stage.model().ignoredColumns()).containsExactly(0);
    assertThat(stage.model().preprocessingSteps())
        .contains("scale-columns")
        .doesNotContain("unit-length");
    assembler.setInputCols(new String[] {"customer_id", "income", "age", "share"});
    assertThatThrownBy(() -> stage.transform(assembler.transform(table)))
        .hasMessageContaining("in its order");
  }

  private static int copies(Model model, DenseMatrix rows) {
    return new CopiedAtoms(model.preprocessing().apply(rows, ExecutionContext.SERIAL))
        .among(model.dictionaryMatrix(), ExecutionContext.SERIAL)
        .length;
  }
}
