package io.sparsefold.benchmarks;

import io.sparsefold.cli.Main;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The {@code encode} command on a large npy file, against the same encoding in memory. */
final class MillionRows {
  /** The command is timed by its shortest run, as its peer is. */
  private static final int RUNS = 3;

  private MillionRows() {}

  static void print(Bench bench, Report report) throws IOException, InterruptedException {
    Workload usps = bench.usps();
    Path model = usps.trainedFile(Method.SRSC, EncoderKind.FOLD);
    int count = bench.small() ? 10_000 : 1_000_000;
    DenseMatrix distinct = usps.train();
    DenseMatrix rows =
        distinct.select(IntStream.range(0, count).map(i -> i % distinct.rows()).toArray());
    report.table(
        "`sparsefold encode` on an npy file of " + count + " USPS rows",
        "Output",
        "Threads",
        "Encoding in memory",
        "The whole command",
        "All else, over encoding",
        "Speed over dense NumPy in memory",
        "Answers");
    try (TempFolder scratch = TempFolder.in(bench.cache())) {
      Path input = scratch.folder().resolve("rows.npy");
      AtomicFile.write(input, out -> Npy.write(out, rows));
      for (int threads = 1; threads <= 2; threads++) {
        Encoder encoder = Model.load(model).encoder().withThreads(threads);
        double encoding =
            bench.stopwatch().time(() -> encoder.encode(distinct)) * count / distinct.rows();
        double numpy = denseNumpy(bench, threads, Model.load(model), distinct) * count;
        for (String extension : List.of(".npz", ".npy")) {
          Path output = scratch.folder().resolve("codes" + threads + extension);
          double whole = Double.POSITIVE_INFINITY;
          for (int run = 0; run < (bench.small() ? 1 : RUNS); run++) {
            long start = System.nanoTime();
            Jvm.likeThis()
                .run(
                    Main.class,
                    "encode",
                    model,
                    input,
                    "-o",
                    output,
                    "--threads",
                    threads,
                    "--quiet");
            whole = Math.min(whole, (System.nanoTime() - start) / 1e9);
          }
          report.row(
              "`" + extension + "`",
              "" + threads,
              Report.time(encoding),
              Report.time(whole),
              Report.ratio((whole - encoding) / encoding),
              Double.isNaN(numpy) ? "no NumPy" : Report.ratio(numpy / whole),
              report.verdict(sameSample(output, rows, encoder)));
          Files.delete(output);
        }
      }
    }
  }

  /** Its seconds for a row, or NaN without NumPy. */
  private static double denseNumpy(Bench bench, int threads, Model model, DenseMatrix rows)
      throws IOException, InterruptedException {
    Map<String, DenseMatrix> inputs =
        Map.of("rows", rows, "atoms", DenseMatrix.of(model.dictionary()));
    return new PythonPeer(bench, threads)
        .run(
            "dense",
            inputs,
            model.encoderInfo().orElseThrow().layers(),
            bench.stopwatch().seconds())
        .map(outcome -> outcome.seconds() / rows.rows())
        .orElse(Double.NaN);
  }

  private static Check sameSample(Path output, DenseMatrix rows, Encoder encoder) {
    Matrix written = RowSource.sparseMatrix(output.toString());
    if (written.rows() != rows.rows()) {
      return new Check(false, written.rows() + " rows were written");
    }
    int[] sample = Shuffle.sample(rows.rows(), 5000, new SplittableRandom(1));
    return Check.identical(written.select(sample), encoder.encode(rows.select(sample)));
  }
}
