package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Under JMH, on one core: the LISTA runtime, its weights on OpenBLAS, and the exact lasso. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@OperationsPerInvocation(ListaBenchmark.ROWS)
@SuppressWarnings("NullAway.Init") // JMH calls load.
public class ListaBenchmark {
  static final int ROWS = 1024;

  /** The file of a LISTA model. */
  @Param("")
  public String modelFile;

  /** The file of its raw rows. */
  @Param("")
  public String rowsFile;

  private float[][] rows;
  private float[][] codes;
  private Encoder runtime;
  private Encoder exact;
  private DenseLista dense;

  /** Reads the files. */
  @Setup
  public void load() {
    Model model = Model.load(Path.of(modelFile));
    DenseMatrix raw = RowSource.matrix(rowsFile).toDense();
    rows = raw.array();
    codes = new float[ROWS][model.atoms()];
    runtime = model.encoder();
    exact = ExactEncoder.of(model);
    dense =
        new DenseLista(
            model.requireNetwork(),
            model.preprocessing().apply(raw, ExecutionContext.SERIAL).toDense());
  }

  /** Sparsefold's runtime. */
  @Benchmark
  public float[][] runtime() {
    runtime.encode(rows, codes);
    return codes;
  }

  /** The same weights, applied densely. */
  @Benchmark
  public float[][] openBlas() {
    dense.encode(codes);
    return codes;
  }

  /** The codes that the network predicts. */
  @Benchmark
  public SparseMatrix exactLasso() {
    return exact.encode(rows);
  }

  static void print(Bench bench, Report report) throws IOException, RunnerException {
    Workload usps = bench.usps();
    ListaBenchmark here = new ListaBenchmark();
    Map<String, Double> seconds = new HashMap<>();
    try (TempFolder scratch = TempFolder.in(bench.cache())) {
      Path rows = scratch.folder().resolve("rows.npy");
      AtomicFile.write(rows, out -> Npy.write(out, usps.test().slice(0, ROWS)));
      here.modelFile = usps.trainedFile(Method.LASSO, EncoderKind.LISTA).toString();
      here.rowsFile = rows.toString();
      here.load();
      TimeValue iteration = TimeValue.milliseconds(bench.small() ? 20 : 1000);
      Options options =
          new OptionsBuilder()
              .include(ListaBenchmark.class.getName())
              .param("modelFile", here.modelFile)
              .param("rowsFile", here.rowsFile)
              .forks(1)
              .warmupIterations(4)
              .warmupTime(iteration)
              .measurementIterations(5)
              .measurementTime(iteration)
              .shouldFailOnError(true)
              .verbosity(VerboseMode.SILENT)
              .build();
      for (RunResult result : new Runner(options).run()) {
        seconds.put(result.getPrimaryResult().getLabel(), result.getPrimaryResult().getScore());
      }
    }
    SparseMatrix learned = DenseMatrix.of(here.runtime()).toSparse();
    double ours = Objects.requireNonNull(seconds.get("runtime"));
    String work = "6-layer LISTA, a row in a batch";
    report.comparisons("JMH, USPS, one core");
    report.compare(
        work,
        "the same weights, dense, on OpenBLAS",
        ours,
        Objects.requireNonNull(seconds.get("openBlas")),
        Check.sameCodes(learned, DenseMatrix.of(here.openBlas())));
    report.compare(
        work,
        "our exact lasso",
        ours,
        Objects.requireNonNull(seconds.get("exactLasso")),
        Check.prediction(learned, here.exactLasso()));
  }
}
