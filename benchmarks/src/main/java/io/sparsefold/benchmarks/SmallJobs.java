package io.sparsefold.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Jobs that are mostly start-up, each in a new process, against another checkout's build. */
final class SmallJobs {
  private static final int ROWS = 500;
  private static final int RUNS = 9;

  private SmallJobs() {}

  /** One run by a checkout: its seconds, and what shows its answer. */
  private record Timed(double seconds, int answer) {}

  private interface Job {
    Timed run(Path checkout) throws IOException, InterruptedException;
  }

  static void print(Bench bench, Report report) throws IOException, InterruptedException {
    Workload usps = bench.usps();
    Path model = usps.trainedFile(Method.SRSC, EncoderKind.FOLD);
    Path root = Path.of(System.getProperty("sparsefold.root", "."));
    List<Path> builds = List.of(root, bench.against() == null ? root : bench.against());
    report.table(
        ROWS + " rows through the USPS encoder in a new process, median of " + RUNS + " runs",
        "Job",
        "This build",
        "The other",
        "Speed-up",
        "Answers");
    try (TempFolder scratch = TempFolder.in(bench.cache())) {
      Path rows = scratch.folder().resolve("rows.npy");
      Path codes = scratch.folder().resolve("codes.npy");
      AtomicFile.write(rows, out -> Npy.write(out, usps.test().slice(0, ROWS)));
      compare(
          "`sparsefold encode`",
          builds,
          report,
          checkout -> {
            long start = System.nanoTime();
            execute(checkout.resolve("sparsefold"), "encode", model, rows, "-o", codes, "--quiet");
            return new Timed(
                (System.nanoTime() - start) / 1e9, Arrays.hashCode(Files.readAllBytes(codes)));
          });
      compare(
          "`Model.load` and the first `encode`",
          builds,
          report,
          checkout -> firstCall(checkout, model));
    }
  }

  private static void compare(String name, List<Path> builds, Report report, Job job)
      throws IOException, InterruptedException {
    // An untimed run lets each launcher build what is stale.
    Check same = Check.identical(job.run(builds.get(0)).answer(), job.run(builds.get(1)).answer());
    double[][] seconds = new double[2][RUNS];
    for (int run = 0; run < RUNS; run++) {
      for (int build = 0; build < 2; build++) {
        seconds[build][run] = job.run(builds.get(build)).seconds();
      }
    }
    Arrays.stream(seconds).forEach(Arrays::sort);
    double ours = seconds[0][RUNS / 2];
    double theirs = seconds[1][RUNS / 2];
    report.row(
        name,
        Report.time(ours),
        Report.time(theirs),
        Report.ratio(theirs / ours),
        report.verdict(same));
  }

  private static Timed firstCall(Path checkout, Path model)
      throws IOException, InterruptedException {
    // The checkout's own classes come first, and hide this build's.
    String classes =
        Files.readString(checkout.resolve("cli/target/classpath.txt")).strip()
            + File.pathSeparator
            + System.getProperty("java.class.path");
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    List<String> lines =
        execute(
            java,
            "--add-modules=jdk.incubator.vector",
            "-cp",
            classes,
            FirstCall.class.getName(),
            model);
    return new Timed(Double.parseDouble(lines.get(0)), Integer.parseInt(lines.get(1)));
  }

  private static List<String> execute(Object... command) throws IOException, InterruptedException {
    List<String> words = Arrays.stream(command).map(Object::toString).toList();
    Process process =
        new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    List<String> lines = process.inputReader(UTF_8).lines().toList();
    if (process.waitFor() != 0) {
      throw new IOException(String.join(" ", words) + " exited with " + process.exitValue());
    }
    return lines;
  }

  /** Prints the seconds that an application waits for the codes of random rows, and their hash. */
  static final class FirstCall {
    private static final int WIDTH = 256;

    private FirstCall() {}

    public static void main(String[] arguments) {
      Random random = new Random(1);
      float[][] rows = new float[ROWS][WIDTH];
      for (float[] row : rows) {
        for (int j = 0; j < WIDTH; j++) {
          row[j] = random.nextFloat();
        }
      }
      long start = System.nanoTime();
      float[][] codes = Model.load(Path.of(arguments[0])).encoder().encode(rows).toDense().array();
      System.out.println((System.nanoTime() - start) / 1e9);
      System.out.println(Arrays.deepHashCode(codes));
    }
  }
}
