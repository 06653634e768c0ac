package io.sparsefold.spark;

import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.file.RowsFile;
import io.sparsefold.teacher.internal.EncoderChoice;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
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
import org.apache.spark.sql.RowFactory;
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

  /**
   * The folders that Spark's pipelines and tuners put between the path that they save to and a
   * stage.
   */
  private static final Pattern NESTING =
      Pattern.compile("(/(stages/\\d+_[^/]+|bestModel|subModels(/fold\\d+)?/\\d+))*$");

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
            SerializedModel.read(new Path(path, FILE), rowsOf(path), sc().hadoopConfiguration());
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
    return (SparseCoderModel) set(exact(), exact);
  }

  /** Sets {@link #keepRows}. */
  public SparseCoderModel setKeepRows(boolean inside) {
    return (SparseCoderModel) set(keepRows(), inside);
  }

  /** Sets {@link #inputCol}. */
  public SparseCoderModel setInputCol(String name) {
    return (SparseCoderModel) set(inputCol(), name);
  }

  /** Sets {@link #outputCol}. */
  public SparseCoderModel setOutputCol(String name) {
    return (SparseCoderModel) set(outputCol(), name);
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
        rows -> {
          Encoder encoder = shared.value().encoder(exact);
          Function<Row, Vector> reader =
              VectorConversions.reader(column, field, encoder.inputWidth());
          return VectorConversions.batches(rows)
              .flatMap(batch -> coded(batch, reader, encoder))
              .iterator();
        };
    return Columns.withMetadata(data.toDF().mapPartitions(encode, Encoders.row(schema)), schema);
  }

  /** Each row, followed by its code. */
  private static Stream<Row> coded(List<Row> batch, Function<Row, Vector> reader, Encoder encoder) {
    SparseMatrix codes =
        encoder.encode(
            VectorConversions.matrix(batch.stream().map(reader).toList(), encoder.inputWidth()));
    return IntStream.range(0, batch.size()).mapToObj(i -> withCode(batch.get(i), codes.row(i)));
  }

  private static Row withCode(Row row, SparseVector code) {
    Object[] fields = new Object[row.size() + 1];
    Arrays.setAll(fields, at -> at < row.size() ? row.get(at) : VectorConversions.vector(code));
    return RowFactory.create(fields);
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
    StructType coded = Columns.withCodes(schema, this, model.atoms());
    List<String> names = Columns.names(schema, getOrDefault(inputCol()));
    if (!names.isEmpty() && !model.columns().isEmpty()) {
      String allowed = "the model's, in its order (" + MessageText.list(model.columns()) + ")";
      Require.that(
          names.equals(model.columns()), "the assembled columns", allowed, MessageText.list(names));
    }
    return coded;
  }

  @Override
  public SparseCoderModel copy(ParamMap extra) {
    return copyValues(new SparseCoderModel(uid, serialized), extra).setParent(parent());
  }

  /**
   * Saves Spark's metadata and an ordinary {@code model.sfm}. Training rows go beside the whole of
   * what is saved, in a folder with {@code .rows} added to its name.
   */
  @Override
  public MLWriter write() {
    return new DefaultParamsWriter(this) {
      @Override
      public void saveImpl(String path) {
        super.saveImpl(path);
        boolean inside = (Boolean) getOrDefault(keepRows());
        serialized.write(new Path(path, FILE), rowsOf(path), inside, sc().hadoopConfiguration());
      }
    };
  }

  private static Path rowsOf(String stage) {
    String folder =
        NESTING.matcher(new Path(stage).toString()).replaceFirst(RowsFile.SUFFIX + "$0");
    return new Path(folder, FILE + RowsFile.SUFFIX);
  }

  @Override
  public String uid() {
    return uid;
  }
}
