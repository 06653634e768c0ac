package io.sparsefold.benchmarks;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import io.sparsefold.core.DenseMatrix;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * An exported model in ONNX Runtime, at its best: every graph optimisation, and rows and codes in
 * native memory whose tensors are made beforehand, so that a run copies and allocates nothing.
 */
final class OnnxPeer implements AutoCloseable {
  private final OrtEnvironment environment = OrtEnvironment.getEnvironment();
  private final List<OnnxTensor> tensors = new ArrayList<>();
  private final OrtSession session;
  private final FloatBuffer rows;
  private final FloatBuffer codes;
  private final int count;

  /** Any model with one input and one output, which has so many columns. */
  OnnxPeer(byte[] model, float[][] raw, int outputs) throws OrtException {
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      options.setIntraOpNumThreads(1);
      options.setOptimizationLevel(OrtSession.SessionOptions.OptLevel.ALL_OPT);
      session = environment.createSession(model, options);
    }
    count = raw.length;
    rows = floats(count * raw[0].length);
    codes = floats(count * outputs);
    for (float[] row : raw) {
      rows.put(row);
    }
  }

  String name() {
    return "ONNX Runtime " + environment.getVersion();
  }

  /** Work that encodes all the rows, in batches of a size that divides their number. */
  Runnable inBatchesOf(int size) throws OrtException {
    List<Map<String, OnnxTensor>> inputs =
        batches(session.getInputNames().iterator().next(), rows, size);
    List<Map<String, OnnxTensor>> outputs =
        batches(session.getOutputNames().iterator().next(), codes, size);
    return () -> {
      try {
        for (int batch = 0; batch < inputs.size(); batch++) {
          session.run(inputs.get(batch), outputs.get(batch)).close();
        }
      } catch (OrtException e) {
        throw new IllegalStateException(e);
      }
    };
  }

  /** The codes of the last run. They are wiped, so that they cannot pass for the next run's. */
  DenseMatrix takeCodes() {
    float[][] taken = new float[count][codes.capacity() / count];
    for (int i = 0; i < count; i++) {
      codes.get(i * taken[i].length, taken[i]);
    }
    codes.put(0, new float[codes.capacity()]);
    return DenseMatrix.of(taken);
  }

  @Override
  public void close() throws OrtException {
    tensors.forEach(OnnxTensor::close);
    session.close();
  }

  private List<Map<String, OnnxTensor>> batches(String name, FloatBuffer all, int size)
      throws OrtException {
    int width = all.capacity() / count;
    List<Map<String, OnnxTensor>> batches = new ArrayList<>();
    for (int from = 0; from < count; from += size) {
      OnnxTensor tensor =
          OnnxTensor.createTensor(
              environment, all.slice(from * width, size * width), new long[] {size, width});
      tensors.add(tensor);
      batches.add(Map.of(name, tensor));
    }
    return batches;
  }

  private static FloatBuffer floats(int count) {
    return ByteBuffer.allocateDirect(Float.BYTES * count + 128)
        .alignedSlice(64)
        .order(ByteOrder.nativeOrder())
        .asFloatBuffer()
        .slice(0, count);
  }
}
