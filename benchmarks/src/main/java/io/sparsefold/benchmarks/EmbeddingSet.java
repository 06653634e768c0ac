package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.models.internal.ReconstructionErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;

/** Embeddings of length 1, split once into files in the cache, and the size of their codes. */
record EmbeddingSet(Path folder, String name, int atoms, int nonzeros, DenseMatrix test) {
  private static final int TIMED_ROWS = 1000;

  /** Holds out the first rows in the order of NumPy's {@code default_rng(0).permutation}. */
  static EmbeddingSet of(Bench bench, String name, int heldOut, int nonzeros)
      throws IOException, InterruptedException {
    Path folder = bench.cache().resolve(bench.small() ? "embeddings-small" : "embeddings");
    Path test = folder.resolve(name + "-test.npy");
    if (!Files.exists(test)) {
      DenseMatrix rows = bench.read("embeddings/" + name + ".npy");
      Arrays.stream(rows.array()).forEach(Subspace::normalize);
      float[] order =
          new PythonPeer(bench, 1)
              .run("permutation", Map.of(), rows.rows())
              .orElseThrow(() -> new InputException("the split needs NumPy: see `--python`"))
              .answer()
              .row(0);
      DenseMatrix shuffled =
          rows.select(IntStream.range(0, order.length).map(i -> (int) order[i]).toArray());
      int held = Math.min(heldOut, rows.rows() / 6);
      Files.createDirectories(folder);
      write(folder.resolve(name + "-train.npy"), shuffled.slice(held, rows.rows()));
      write(test, shuffled.slice(0, held));
    }
    return new EmbeddingSet(folder, name, bench.small() ? 128 : 2048, nonzeros, read(test));
  }

  Path file(String label) {
    return folder.resolve(name + "-" + label);
  }

  Path train() {
    return file("train.npy");
  }

  /** The held-out rows that are timed. Errors are of all. */
  DenseMatrix timed() {
    return test.slice(0, Math.min(TIMED_ROWS, test.rows()));
  }

  /** The share of the held-out rows' variance that codes of those rows leave. */
  double unexplained(DenseMatrix dictionary, SparseMatrix codes) {
    return unexplained(dictionary, test, codes);
  }

  /** The same, for codes that are to rebuild something else, such as the rows less a bias. */
  double unexplained(DenseMatrix dictionary, DenseMatrix wanted, SparseMatrix codes) {
    double variance = 0;
    for (int column = 0; column < test.columns(); column++) {
      double sum = 0;
      for (float[] row : test.array()) {
        sum += row[column];
        variance += (double) row[column] * row[column];
      }
      variance -= sum * sum / test.rows();
    }
    double[] errors = ReconstructionErrors.of(dictionary, wanted, codes, ExecutionContext.SERIAL);
    return Arrays.stream(errors).sum() / variance;
  }

  static void write(Path file, DenseMatrix rows) {
    AtomicFile.write(file, out -> Npy.write(out, rows));
  }

  static DenseMatrix read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return Npy.readMatrix(in);
    }
  }
}
