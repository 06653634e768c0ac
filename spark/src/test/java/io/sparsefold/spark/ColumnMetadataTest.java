package io.sparsefold.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.testkit.Synthetic;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ColumnMetadataTest {
  private static SparkSession spark;
  private static Dataset<Row> indexed;
  private static SparseCoderModel stage;

  @BeforeAll
  static void indexAndFit() {
    spark = Cluster.startLocal();
    Dataset<Row> rows =
        Cluster.frame(spark, Synthetic.clustered(30, 8, 3, 0.3, 1))
            .withColumn("kind", expr("concat('kind ', id % 3)"));
    indexed =
        new StringIndexer().setInputCol("kind").setOutputCol("label").fit(rows).transform(rows);
    stage = new SparseCoder().setMethod("lasso").setAtoms(5).fit(indexed);
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  @Test
  void laterStagesSeeTheLabelsOfEarlierOnes() {
    Dataset<Row> named =
        new IndexToString()
            .setInputCol("label")
            .setOutputCol("name")
            .transform(stage.transform(indexed));
    assertThat(named.select("kind", "name").collectAsList())
        .hasSize(30)
        .allMatch(row -> row.get(0).equals(row.get(1)));
  }

  @Test
  void theCodeColumnTellsItsSize() {
    assertThat(
            AttributeGroup.fromStructField(stage.transform(indexed).schema().apply("code")).size())
        .isEqualTo(5);
  }

  @Test
  void theSchemaIsThePromisedOneWhateverTheColumnsAreCalled() {
    Dataset<Row> awkward =
        indexed.select(col("label").as("a.b"), col("id").as("_2"), col("id"), col("*"));
    Dataset<Row> coded = stage.transform(awkward);
    assertThat(coded.schema().json()).isEqualTo(stage.transformSchema(awkward.schema()).json());
    assertThat(coded.collectAsList()).hasSize(30);
  }
}
