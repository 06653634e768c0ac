package io.sparsefold.training;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.encoder.PreprocessingLayer;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.encoder.internal.onnx.OnnxModel;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.training.internal.CudaProbe;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.util.ModelSerializer;
import org.nd4j.linalg.api.buffer.DataType;

/**
 * Gives a trained encoder, with its preprocessing, to ONNX runtimes and to Deeplearning4j. Both
 * forms take raw {@code rows} and give dense {@code codes}. An encoder that uses a graph has a
 * second input, {@code neighbors}. Neither has a guard.
 *
 * <pre>{@code
 * Exporter.of(model).writeOnnx(Path.of("digits.onnx"));
 * }</pre>
 */
public final class Exporter {

  private static final String NO_GUARD =
      "an export has no guard: every row gets the encoder's code, even one that the encoder fits poorly";

  private final Model model;

  private final Listener listener;

  private Exporter(Model model, Listener listener) {
    this.model = model;
    this.listener = listener;
  }

  /**
   * An exporter of this model.
   *
   * @throws io.sparsefold.core.InputException if the model has no encoder
   */
  public static Exporter of(Model model) {
    return of(model, Listener.LOG);
  }

  /** The same, with a listener for its notices and warnings. */
  public static Exporter of(Model model, Listener listener) {
    model.requireNetwork();
    warnOfCopies(model, listener);
    return new Exporter(model, listener);
  }

  /** The kinds of file that a model is exported as. None holds the training rows. */
  public enum Format {
    /** As {@link Model#slim}. */
    SLIM,
    /** As {@link #writeOnnx}. */
    ONNX,
    /** As {@link #writeOnnxDecoder}. */
    ONNX_DECODER,
    /** As {@link #writeDl4j}. */
    DL4J
  }

  /** Writes an export. The listener is warned if its atoms disclose training rows. */
  public static void write(Model model, Format format, Path file, Listener listener) {
    switch (format) {
      case SLIM -> model.slim().save(file);
      case ONNX -> of(model, listener).writeOnnx(file);
      case ONNX_DECODER -> AtomicFile.write(file, OnnxModel.decoder(model)::writeTo);
      case DL4J -> of(model, listener).writeDl4j(file);
    }
    if (format == Format.SLIM || format == Format.ONNX_DECODER) {
      warnOfCopies(model, listener);
    }
  }

  private static void warnOfCopies(Model model, Listener listener) {
    int copies = model.copiedAtoms().orElse(0);
    if (copies > 0) {
      listener.warning(
          "%d of the %d atoms copy a training row, so the export discloses those rows to whoever has it: teach again without `atoms`"
              .formatted(copies, model.atoms()));
    }
  }

  /** Writes an ONNX file. An existing file stays whole until the new one is complete. */
  public void writeOnnx(Path file) {
    AtomicFile.write(file, OnnxModel.of(model)::writeTo);
    listener.notice(NO_GUARD);
  }

  /**
   * Writes an ONNX file that takes dense {@code codes} and gives {@code rows}, as {@link
   * Model#decode} does. The model needs no encoder.
   */
  public static void writeOnnxDecoder(Model model, Path file) {
    write(model, Format.ONNX_DECODER, file, Listener.LOG);
  }

  /** Writes {@link #network} for {@code ModelSerializer.restoreComputationGraph}, as safely. */
  public void writeDl4j(Path file) {
    ComputationGraph network = network();
    AtomicFile.write(file, out -> ModelSerializer.writeModel(network, out, false));
  }

  /**
   * A new network of three layers: {@code preprocessing}, which learns nothing; {@code encoder},
   * with the trained weights; and {@code codes}, whose loss is the squared error.
   */
  public ComputationGraph network() {
    CudaProbe.startNd4j(true);
    listener.notice(NO_GUARD);
    return Dl4jNetworks.network(
        new PreprocessingLayer(model), Weights.of(model), DataType.FLOAT, true);
  }

  /**
   * The function from a batch of raw rows to their {@code neighbors} input. It is thread-safe, and
   * indexes the training rows once, so keep it.
   *
   * @throws io.sparsefold.core.InputException if the encoder uses no neighbours
   */
  public UnaryOperator<float[][]> neighbors() {
    NetworkSpec spec = NetworkSpec.of(model);
    if (!spec.neighbors()) {
      throw new InputException("the encoder uses no neighbours, so rows are its only input");
    }
    Graphs graphs = new Graphs(model);
    ExecutionContext context = ExecutionContext.SERIAL;
    return raw -> {
      Limits.requireHeap(
          (double) Float.BYTES * raw.length * spec.neighborWidth(),
          "describing the neighbours of " + raw.length + " rows",
          "use fewer rows at a time");
      Matrix rows = model.preprocessing().apply(DenseMatrix.of(raw), context);
      NeighborCodes near =
          model.requireNetwork().graph() == GraphMode.REFERENCE
              ? new NeighborCodes(graphs.reference(rows, context), model.requireReference().codes())
              : new NeighborCodes(
                  graphs.batch(rows, context),
                  new NetworkCoder(Weights.of(model)).code(rows, context));
      return DenseBatch.secondInput(spec, near, raw.length);
    };
  }
}
