package io.sparsefold.training.internal;

import io.sparsefold.encoder.internal.Layers;
import org.bytedeco.javacpp.FloatPointer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Copies between the heap and a whole float array of ND4J: on the CPU, as one block of memory. */
final class Transfers {
  private Transfers() {}

  static void toBackend(float[] values, INDArray array) {
    if (Nd4j.getEnvironment().isCPU()) {
      memory(array).put(values);
    } else {
      Layers.assign(array, values);
    }
  }

  static void toHeap(INDArray array, float[] values) {
    if (Nd4j.getEnvironment().isCPU()) {
      memory(array).get(values);
    } else {
      System.arraycopy(Layers.values(array), 0, values, 0, values.length);
    }
  }

  private static FloatPointer memory(INDArray array) {
    return new FloatPointer(array.data().addressPointer());
  }
}
