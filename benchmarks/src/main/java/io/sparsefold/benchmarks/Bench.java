package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.data.Datasets;
import java.nio.file.Path;

/**
 * The settings of a run.
 *
 * @param epochs how long encoders are trained, or 0 for the trainer's own choice
 * @param small whether everything is cut down, to check only that it works
 * @param peerSeconds the processor time that each autoencoder is trained for
 */
record Bench(Path data, Path cache, String python, int epochs, boolean small, int peerSeconds) {
  private static final int SMALL_ROWS = 1200;

  /** The papers' problem: USPS, 300 atoms and λ = 0.1. */
  Workload usps() {
    return new Workload(
        this,
        "USPS",
        read("usps/usps.h5:train/data"),
        read("usps/usps.h5:test/data"),
        small ? 48 : 300,
        0.1);
  }

  /** The same problem on MNIST, with as many test rows as the peers finish in seconds. */
  Workload mnist() {
    DenseMatrix test = read("mnist/t10k-images-idx3-ubyte.gz");
    return new Workload(
        this,
        "MNIST",
        read("mnist/train-images-idx3-ubyte.gz"),
        test.slice(0, Math.min(test.rows(), 2000)),
        small ? 48 : 300,
        0.1);
  }

  BestTime stopwatch() {
    return new BestTime(small ? 0.05 : 6);
  }

  DenseMatrix read(String file) {
    DenseMatrix rows = Datasets.read(data + "/" + file).toDense();
    return small ? rows.slice(0, Math.min(rows.rows(), SMALL_ROWS)) : rows;
  }
}
