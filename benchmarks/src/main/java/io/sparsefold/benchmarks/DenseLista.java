package io.sparsefold.benchmarks;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRowMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_sgemm;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.internal.EncoderParameters;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.openblas.global.openblas_nolapack;

/** LISTA as dense products on one thread of OpenBLAS, in batches that stay in the cache. */
final class DenseLista {
  private static final int BATCH = 128;

  private final int layers;
  private final int width;
  private final int atoms;
  private final FloatPointer input;
  private final FloatPointer recurrent;
  private final FloatPointer rows;
  private final FloatPointer product;
  private final FloatPointer code;
  private final float[] thresholds;
  private final float[] drives;
  private final float[] values;

  /** Takes prepared rows, whose number is a multiple of the batch, into native memory. */
  DenseLista(EncoderParameters network, DenseMatrix prepared) {
    layers = network.layers();
    width = prepared.columns();
    atoms = network.weight("S").rows();
    input = flat(network.weight("W"));
    recurrent = flat(network.weight("S"));
    rows = flat(prepared);
    thresholds = new float[BATCH * atoms];
    drives = new float[thresholds.length];
    values = new float[thresholds.length];
    product = new FloatPointer(values);
    code = new FloatPointer(values);
    for (int i = 0; i < thresholds.length; i++) {
      thresholds[i] = Math.max(0, network.weight("theta").row(0)[i % atoms]);
    }
    openblas_nolapack.blas_set_num_threads(1);
  }

  void encode(float[][] codes) {
    for (int from = 0; from < codes.length; from += BATCH) {
      rows.position((long) from * width);
      cblas_sgemm(
          CblasRowMajor,
          CblasNoTrans,
          CblasTrans,
          BATCH,
          atoms,
          width,
          1,
          rows,
          width,
          input,
          width,
          0,
          product,
          atoms);
      product.get(drives).get(values);
      shrink();
      for (int layer = 1; layer < layers; layer++) {
        code.put(values);
        product.put(drives);
        cblas_sgemm(
            CblasRowMajor,
            CblasNoTrans,
            CblasNoTrans,
            BATCH,
            atoms,
            atoms,
            1,
            code,
            atoms,
            recurrent,
            atoms,
            1,
            product,
            atoms);
        product.get(values);
        shrink();
      }
      for (int i = 0; i < BATCH; i++) {
        System.arraycopy(values, i * atoms, codes[from + i], 0, atoms);
      }
    }
  }

  /** The soft threshold, in a form that the JIT vectorises. */
  private void shrink() {
    for (int i = 0; i < values.length; i++) {
      values[i] +=
          0.5f * (Math.abs(values[i] - thresholds[i]) - Math.abs(values[i] + thresholds[i]));
    }
  }

  private static FloatPointer flat(DenseMatrix matrix) {
    FloatPointer flat = new FloatPointer((long) matrix.rows() * matrix.columns());
    for (int i = 0; i < matrix.rows(); i++) {
      flat.position((long) i * matrix.columns()).put(matrix.row(i));
    }
    return flat.position(0);
  }
}
