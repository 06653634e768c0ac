package io.sparsefold.benchmarks;

import ai.onnxruntime.OrtException;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import io.sparsefold.encoder.internal.onnx.OnnxModel;
import java.util.Arrays;

/** The runtime against ONNX Runtime, with the same weights, from raw rows to dense codes. */
record AgainstOnnxRuntime(Workload workload, Report report) {
  /** ONNX Runtime is timed at the best of these, since small batches stay in its cache. */
  private static final int[] BATCHES = {32, 128, 512};

  void encoder(Model model) throws OrtException {
    int count = workload.test().rows() / 512 * 512;
    float[][] rows = workload.test().slice(0, count).array();
    float[][] codes = new float[count][model.atoms()];
    float[] code = new float[model.atoms()];
    Encoder encoder = model.encoder();
    BestTime stopwatch = workload.bench().stopwatch();
    String work = "The network alone, ";
    try (OnnxPeer peer = new OnnxPeer(OnnxModel.of(model).toByteArray(), rows, model.atoms())) {
      double[] batched =
          stopwatch.race(
              () -> encoder.encode(rows, codes),
              peer.inBatchesOf(BATCHES[0]),
              peer.inBatchesOf(BATCHES[1]),
              peer.inBatchesOf(BATCHES[2]));
      double theirs = Arrays.stream(batched).skip(1).min().orElseThrow();
      Check same = Check.sameCodes(DenseMatrix.of(codes), peer.takeCodes());
      report.compare(
          work + "a row in a batch", peer.name(), batched[0] / count, theirs / count, same);

      Runnable singly =
          () -> {
            for (float[] row : rows) {
              encoder.encode(row, code);
            }
          };
      double[] alone = stopwatch.race(singly, peer.inBatchesOf(1));
      Arrays.setAll(codes, i -> encoder.encode(rows[i]).toArray());
      same = Check.sameCodes(DenseMatrix.of(codes), peer.takeCodes());
      report.compare(
          work + "one row at a time", peer.name(), alone[0] / count, alone[1] / count, same);
    }
  }
}
