package io.sparsefold.encoder.internal.onnx;

import com.grack.nanojson.JsonWriter;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.Project;
import io.sparsefold.models.internal.preprocessing.Step;
import io.sparsefold.models.internal.preprocessing.StepKind;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;
import onnx.Onnx.GraphProto;
import onnx.Onnx.ModelProto;

/** A model's preprocessing and encoder as one ONNX graph, in standard operators only. */
public final class OnnxModel {
  /** The operator set of ONNX 1.8, and its file version. */
  private static final int OPERATOR_SET = 13;

  private static final int FILE_VERSION = 7;

  /** A little under the 2 GB that a protocol buffer holds. */
  private static final double MAX_BYTES = 2e9;

  private OnnxModel() {}

  /** The contents of the file. */
  public static ModelProto of(Model model) {
    requireRoom(model);
    ModelProto.Builder file = file(model, graph(model));
    String graphMode = Require.word(model.requireNetwork().graph());
    file.addMetadataPropsBuilder().setKey("graph").setValue(graphMode);
    file.addMetadataPropsBuilder().setKey("guard").setValue("none");
    return file.build();
  }

  /**
   * The contents of a file that maps codes to rows as {@code Model.decode} does, in one product.
   */
  public static ModelProto decoder(Model model) {
    requireRoom((double) Float.BYTES * model.atoms() * model.inputWidth());
    // Without its offsets, the inverse of the preprocessing is linear.
    Preprocessing steps = model.preprocessing();
    Preprocessing linear =
        new Preprocessing(
            steps.inputWidth(),
            steps.steps().stream().filter(step -> step.kind() != StepKind.CENTER_COLUMNS).toList());
    float[][] atoms =
        Arrays.stream(model.dictionaryMatrix().array()).map(linear::invert).toArray(float[][]::new);
    float[] offset = steps.invert(new float[steps.outputWidth()]);
    OnnxGraph graph = new OnnxGraph();
    Tensor rows =
        graph
            .input(Dl4jNetworks.CODES, model.atoms())
            .product(Tensor.of(atoms))
            .plus(Tensor.of(offset));
    return file(model, graph.finish(graph.add(rows), Dl4jNetworks.ROWS, model.inputWidth()))
        .build();
  }

  private static ModelProto.Builder file(Model model, GraphProto graph) {
    ModelProto.Builder file =
        ModelProto.newBuilder()
            .setIrVersion(FILE_VERSION)
            .setProducerName("sparsefold")
            .setProducerVersion(Provenances.currentVersion())
            .setDocString(model.toString())
            .setGraph(graph);
    file.addOpsetImportBuilder().setVersion(OPERATOR_SET);
    file.addMetadataPropsBuilder().setKey("columns").setValue(JsonWriter.string(model.columns()));
    return file;
  }

  private static GraphProto graph(Model model) {
    Weights weights = Weights.of(model);
    NetworkSpec spec = weights.spec();
    OnnxGraph graph = new OnnxGraph();
    Tensor raw = graph.input(Dl4jNetworks.ROWS, model.inputWidth());
    Tensor neighbors =
        spec.neighbors() ? graph.input(Dl4jNetworks.NEIGHBORS, spec.neighborWidth()) : null;
    OnnxValue codes =
        Trainable.of(spec.kind())
            .export(graph, weights, model.preprocessing().dense(raw), neighbors);
    return graph.finish(codes, Dl4jNetworks.CODES, spec.atoms());
  }

  private static void requireRoom(Model model) {
    double bytes = (double) Float.BYTES * NetworkSpec.of(model).size();
    for (Step step : model.preprocessing().steps()) {
      if (step instanceof Project project) {
        bytes += (double) Float.BYTES * project.components().rows() * model.inputWidth();
      }
    }
    requireRoom(bytes);
  }

  private static void requireRoom(double bytes) {
    if (bytes > MAX_BYTES) {
      throw new InputException(
          "the weights take %s, but an ONNX file holds 2 GB: train with fewer `atoms`"
              .formatted(Limits.size(bytes)));
    }
    Limits.requireHeap(5 * bytes, "exporting this encoder", "train with fewer `atoms`");
  }
}
