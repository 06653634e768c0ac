package io.sparsefold.benchmarks;

import ai.onnxruntime.OrtException;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.onnx.OnnxGraph;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import onnx.Onnx.ModelProto;
import onnx.Onnx.TensorProto.DataType;

/**
 * A top-k sparse autoencoder, trained by {@code autoencoder.py} and run in ONNX Runtime. Its output
 * is only the k values and their atoms, so it is not charged for a dense code.
 *
 * @param weights the rows of the encoder, of the decoder and of its bias, with the encoder's bias
 *     in a last column
 */
record AutoencoderPeer(DenseMatrix weights, int atoms, int nonzeros, boolean signed) {
  /** A session for these rows. */
  OnnxPeer session(DenseMatrix rows) throws OrtException {
    float[][] encoder = new float[atoms][];
    float[] bias = new float[atoms];
    for (int k = 0; k < atoms; k++) {
      encoder[k] = Arrays.copyOf(weights.row(k), rows.columns());
      bias[k] = weights.row(k)[rows.columns()];
    }
    OnnxGraph graph = new OnnxGraph();
    String scores =
        graph.apply(
            "Gemm",
            Map.of("transB", 1),
            graph.add(graph.input("rows", rows.columns())),
            graph.constant(encoder),
            graph.constant(bias));
    List<String> top =
        graph.apply(
            "TopK",
            Map.of("sorted", 0),
            2,
            signed ? graph.apply("Abs", scores) : scores,
            graph.constant(new int[] {nonzeros}));
    String values =
        signed
            ? graph.apply("GatherElements", Map.of("axis", 1), scores, top.get(1))
            : graph.apply("Relu", top.get(0));
    String codes = graph.apply("Concat", Map.of("axis", 1), values, graph.cast(top.get(1), DataType.FLOAT));
    ModelProto.Builder model =
        ModelProto.newBuilder().setIrVersion(7).setGraph(graph.finish(codes, "codes", 2 * nonzeros));
    model.addOpsetImportBuilder().setVersion(13);
    return new OnnxPeer(model.build().toByteArray(), rows.array(), 2 * nonzeros);
  }

  /** The row that an output of a session stands for. */
  float[] decode(float[] output) {
    float[] row = Arrays.copyOf(weights.row(2 * atoms), weights.columns() - 1);
    for (int k = 0; k < nonzeros; k++) {
      Kernels.addScaled(
          output[k], weights.row(atoms + (int) output[nonzeros + k]), row, row.length);
    }
    return row;
  }
}
