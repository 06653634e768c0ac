package io.sparsefold.benchmarks;

import ai.onnxruntime.OrtException;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.OnnxGraph;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import onnx.Onnx.ModelProto;
import onnx.Onnx.TensorProto.DataType;

/**
 * A top-k sparse autoencoder, trained by {@code autoencoder.py} and run in ONNX Runtime. Its output
 * is only the k values and their atoms, so it is not charged for a dense code.
 */
record AutoencoderPeer(EmbeddingSet set, Path folder, boolean signed) {
  /** The processor time that each autoencoder is trained for. */
  private static final int SECONDS = 160;

  /** The one in the cache, trained first if need be; none if PyTorch is missing. */
  static Optional<AutoencoderPeer> of(Bench bench, EmbeddingSet set, boolean signed)
      throws IOException, InterruptedException {
    String sign = signed ? "signed" : "non-negative";
    Path folder = set.file("autoencoder-" + sign);
    if (!Files.exists(folder.resolve("decoder.npy"))) {
      System.err.println("making " + folder);
      int seconds = bench.small() ? 1 : SECONDS;
      new PythonPeer(bench, 1)
          .script("autoencoder.py", set.train(), folder, set.atoms(), set.nonzeros(), sign, seconds)
          .ifPresent(lines -> lines.forEach(System.err::println));
    }
    return Optional.of(new AutoencoderPeer(set, folder, signed))
        .filter(peer -> Files.exists(folder.resolve("decoder.npy")));
  }

  String name() {
    return "Top-k autoencoder, " + (signed ? "signed" : "non-negative");
  }

  /** A session for these rows. */
  OnnxPeer session(DenseMatrix rows) throws IOException, OrtException {
    OnnxGraph graph = new OnnxGraph();
    String scores =
        graph.apply(
            "Gemm",
            Map.of("transB", 1),
            graph.input("rows", rows.columns()),
            graph.constant(array("encoder").array()),
            graph.constant(array("encoder-bias").row(0)));
    List<String> top =
        graph.apply(
            "TopK",
            Map.of("sorted", 0),
            2,
            signed ? graph.apply("Abs", scores) : scores,
            graph.constant(new int[] {set.nonzeros()}));
    String values =
        signed
            ? graph.apply("GatherElements", Map.of("axis", 1), scores, top.get(1))
            : graph.apply("Relu", top.get(0));
    graph.apply("Concat", Map.of("axis", 1), values, graph.cast(top.get(1), DataType.FLOAT));
    ModelProto.Builder model =
        ModelProto.newBuilder().setIrVersion(7).setGraph(graph.finish("codes", 2 * set.nonzeros()));
    model.addOpsetImportBuilder().setVersion(13);
    return new OnnxPeer(model.build().toByteArray(), rows.array(), 2 * set.nonzeros());
  }

  /** The share of the held-out variance that ONNX Runtime's codes leave. */
  double unexplained() throws IOException, OrtException {
    DenseMatrix test = set.test();
    DenseMatrix outputs;
    try (OnnxPeer peer = session(test)) {
      peer.inBatchesOf(test.rows()).run();
      outputs = peer.takeCodes();
    }
    float[] bias = array("decoder-bias").row(0);
    float[][] centered = new float[test.rows()][];
    SparseVector[] codes = new SparseVector[test.rows()];
    for (int i = 0; i < codes.length; i++) {
      float[] code = new float[set.atoms()];
      for (int k = 0; k < set.nonzeros(); k++) {
        code[(int) outputs.row(i)[set.nonzeros() + k]] = outputs.row(i)[k];
      }
      codes[i] = SparseVector.of(code);
      centered[i] = Arrays.copyOf(test.row(i), bias.length);
      Kernels.addScaled(-1, bias, centered[i], bias.length);
    }
    return set.unexplained(
        array("decoder"), DenseMatrix.of(centered), SparseMatrix.of(codes, set.atoms()));
  }

  private DenseMatrix array(String name) throws IOException {
    return EmbeddingSet.read(folder.resolve(name + ".npy"));
  }
}
