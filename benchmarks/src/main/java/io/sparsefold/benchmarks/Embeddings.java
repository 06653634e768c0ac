package io.sparsefold.benchmarks;

import ai.onnxruntime.OrtException;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.training.Trainer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Sparse codes of embeddings of length 1, with thousands of atoms: exact OMP, the shortlist
 * encoder, and top-k autoencoders.
 */
record Embeddings(Bench bench, String name, DenseMatrix train, DenseMatrix test, int nonzeros) {
  private static final int AUTOENCODER_BATCH = 100;

  /**
   * A coder, the seconds that it took to learn, the test rows as it rebuilds them, and its work on
   * them.
   */
  private record Entry(String name, double seconds, IntFunction<float[]> rebuilt, Runnable work) {}

  static Embeddings of(Bench bench, String name, int heldOut, int nonzeros) {
    DenseMatrix rows = bench.read("embeddings/" + name + ".npy");
    Arrays.stream(rows.array()).forEach(Subspace::normalize);
    rows = rows.select(Shuffle.order(rows.rows(), new SplittableRandom(0)));
    int held = Math.min(heldOut, rows.rows() / 6);
    return new Embeddings(
        bench, name, rows.slice(held, rows.rows()), rows.slice(0, held), nonzeros);
  }

  void print(Report report) throws IOException, InterruptedException, OrtException {
    int atoms = bench.small() ? 128 : 2048;
    List<Entry> entries = ours(atoms);
    List<OnnxPeer> sessions = new ArrayList<>();
    for (boolean signed : new boolean[] {true, false}) {
      var outcome =
          new PythonPeer(bench, 1)
              .run(
                  "autoencoder",
                  Map.of("rows", train),
                  atoms,
                  nonzeros,
                  signed ? 1 : 0,
                  bench.peerSeconds());
      if (outcome.isEmpty()) {
        System.err.println("the autoencoders are skipped: PyTorch was not found; see `--python`");
        break;
      }
      AutoencoderPeer rival = new AutoencoderPeer(outcome.get().answer(), atoms, nonzeros, signed);
      OnnxPeer session = rival.session(test);
      sessions.add(session);
      Runnable work = session.inBatchesOf(AUTOENCODER_BATCH);
      work.run();
      DenseMatrix outputs = session.takeCodes();
      entries.add(
          new Entry(
              "Top-k autoencoder, " + (signed ? "signed" : "non-negative"),
              outcome.get().seconds(),
              i -> rival.decode(outputs.row(i)),
              work));
    }
    double[] seconds =
        bench.stopwatch().race(entries.stream().map(Entry::work).toArray(Runnable[]::new));
    for (OnnxPeer session : sessions) {
      session.close();
    }

    report.table(
        "%s: %d of %d atoms, one core".formatted(name, nonzeros, atoms),
        "Coder",
        "Learning",
        "Unexplained variance",
        "A row");
    for (int i = 0; i < seconds.length; i++) {
      Entry entry = entries.get(i);
      report.row(
          entry.name(),
          Report.time(entry.seconds()),
          Report.figure(unexplained(entry)),
          Report.time(seconds[i] / test.rows()));
    }
  }

  /** The encoder's time to learn includes its teacher's. */
  private List<Entry> ours(int atoms) {
    long start = System.nanoTime();
    Teacher teacher =
        Teacher.builder()
            .method(Method.OMP)
            .atoms(atoms)
            .nonzeros(nonzeros)
            .standardize(false)
            .threads(1)
            .build();
    Model taught = teacher.teach(train, Listener.SILENT);
    double teaching = (System.nanoTime() - start) / 1e9;
    Model model =
        Trainer.builder()
            .encoder(EncoderKind.SHORTLIST)
            .threads(1)
            .build()
            .train(taught, train, Listener.SILENT);
    double training = (System.nanoTime() - start) / 1e9;
    return new ArrayList<>(
        List.of(
            entry("Exact OMP", teaching, model, ExactEncoder.of(model)),
            entry("`shortlist`", training, model, model.encoder())));
  }

  private Entry entry(String label, double seconds, Model model, Encoder encoder) {
    SparseMatrix codes = encoder.encode(test);
    return new Entry(
        label,
        seconds,
        i -> model.reconstruct(test.row(i), codes.row(i)),
        () -> encoder.encode(test));
  }

  private double unexplained(Entry entry) {
    double error =
        IntStream.range(0, test.rows())
            .mapToDouble(
                i -> Kernels.squaredDistance(test.row(i), entry.rebuilt().apply(i), test.columns()))
            .average()
            .orElseThrow();
    return error / Arrays.stream(Moments.of(test).variances()).sum();
  }
}
