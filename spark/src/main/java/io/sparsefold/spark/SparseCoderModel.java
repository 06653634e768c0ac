package io.sparsefold.spark;

import io.sparsefold.core.InputException;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.internal.EncoderChoice;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/**
 * Adds a column of sparse codes to a DataFrame. The model is broadcast, and each row gets the code
 * that it would get on one machine: the learned encoder's if there is one, and else the exact one.
 */
public final class SparseCoderModel extends org.apache.spark.ml.Model<SparseCoderModel>
    implements ColumnParams, MLWritable {
  private static final long serialVersionUID = 1;
  private static final String FILE = "model.sfm";

  private final String uid;
  private final SerializedModel serialized;

  SparseCoderModel(String uid, SerializedModel serialized) {
    this.uid = uid;
    this.serialized = serialized;
    Columns.setDefaults(this);
    setDefault(exact(), false);
  }

  /** A stage that encodes with any Sparsefold model, wherever that was taught or trained. */
  public static SparseCoderModel of(Model model) {
    return of(SerializedModel.of(model));
  }

  static SparseCoderModel of(SerializedModel serialized) {
    return new SparseCoderModel(Identifiable$.MODULE$.randomUID("sparseCoder"), serialized);
  }

  /** The reader of saved stages. */
  public static MLReader<SparseCoderModel> read() {
    return new MLReader<>() {
      @Override
      public SparseCoderModel load(String path) {
        var metadata =
            DefaultParamsReader.loadMetadata(path, sc(), SparseCoderModel.class.getName());
        SerializedModel saved =
            SerializedModel.read(new Path(path, FILE), sc().hadoopConfiguration());
        SparseCoderModel stage = new SparseCoderModel(metadata.uid(), saved);
        metadata.getAndSetParams(stage, Option.empty());
        return stage;
      }
    };
  }

  /** Reads a saved stage. */
  public static SparseCoderModel load(String path) {
    return read().load(path);
  }

  /** The model, to save as a {@code .sfm} file or to use without Spark. */
  public Model model() {
    return serialized.model();
  }

  SerializedModel serialized() {
    return serialized;
  }

  /** Whether to solve exactly even if the model has an encoder. */
  public BooleanParam exact() {
    return new BooleanParam(this, "exact", "whether to solve exactly even if there is an encoder");
  }

  /** Sets {@link #exact}. */
  public SparseCoderModel setExact(boolean exact) {
    set(exact(), exact);
    return this;
  }

  /** Sets {@link #inputCol}. */
  public SparseCoderModel setInputCol(String name) {
    set(inputCol(), name);
    return this;
  }

  /** Sets {@link #outputCol}. */
  public SparseCoderModel setOutputCol(String name) {
    set(outputCol(), name);
    return this;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    StructType schema = transformSchema(data.schema());
    String column = getOrDefault(inputCol());
    int field = schema.fieldIndex(column);
    boolean exact = (Boolean) getOrDefault(exact());
    Broadcast<SerializedModel> shared =
        JavaSparkContext.fromSparkContext(data.sparkSession().sparkContext()).broadcast(serialized);
    MapPartitionsFunction<Row, Row> encode =
        rows -> new CodedRows(rows, column, field, shared.value().encoder(exact));
    return Columns.withMetadata(data.toDF().mapPartitions(encode, Encoders.row(schema)), schema);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Model model = serialized.model();
    boolean exact = (Boolean) getOrDefault(exact());
    if (!new EncoderChoice.Options(exact, null, null).usesNetwork(model)) {
      if (model.method().usesGraph()) {
        model.requireReference();
      }
    } else if (model.requireNetwork().graph() == GraphMode.BATCH) {
      throw new InputException(
          "an encoder with a batch graph would give codes that depend on the partitions: train it"
              + " with `graph=none` or `graph=reference`, or set `exact`");
    }
    return Columns.withCodes(schema, this, model.atoms());
  }

  @Override
  public SparseCoderModel copy(ParamMap extra) {
    return copyValues(new SparseCoderModel(uid, serialized), extra).setParent(parent());
  }

  /**
   * Saves Spark's metadata and, beside it, an ordinary {@code model.sfm} with any {@code
   * model.sfm.rows}.
   */
  @Override
  public MLWriter write() {
    return new DefaultParamsWriter(this) {
      @Override
      public void saveImpl(String path) {
        super.saveImpl(path);
        try {
          serialized.write(new Path(path, FILE), false, sc().hadoopConfiguration());
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  @Override
  public String uid() {
    return uid;
  }
}
