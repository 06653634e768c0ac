package io.sparsefold.eval;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.eval.internal.CodeErrorMetrics;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.Stopwatch;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A model's encoder and solvers on the same rows, each measured against the teacher's codes.
 *
 * @param graph where the true codes' neighbours came from
 * @param metrics one for each kind of coder, with the solvers stopped at the encoder's depth
 * @param curves those, and the other depths and cut-offs if they were asked for
 * @param codes the codes behind the metrics
 */
record CoderComparison(
    GraphMode graph,
    List<CoderMetrics> metrics,
    List<CoderMetrics> curves,
    Map<CoderKind, SparseMatrix> codes) {
  /** Where solvers are stopped when the model has no encoder: the usual depth of one. */
  private static final int USUAL_DEPTH = 6;

  private static final int[] CUT_OFFS = {1, 2, 6, 15, 40};
  private static final int MAX_DEPTHS = 12;

  /** Rows that are coded independently need only be timed on this many. */
  private static final int TIMED_ROWS = 2048;

  private record Entry(CoderKind kind, @Nullable Integer steps, Coder coder) {}

  /** Codes prepared rows in every way, and times each. */
  static CoderComparison of(
      Model model, Matrix prepared, GraphMode graph, boolean withCurves, ExecutionContext context) {
    ExactCoder exact = ExactCoder.of(model);
    int depth = model.hasEncoder() ? model.requireNetwork().layers() : USUAL_DEPTH;
    List<Entry> entries = entries(model, exact, graph, depth, withCurves);
    ExecutionContext quiet = context.quiet();
    SparseMatrix truth = exact.coder(graph).code(prepared, context);
    CodingTask task = exact.task(prepared, graph, quiet);

    boolean coupled = graph == GraphMode.BATCH || isCoupled(model);
    Matrix timed = coupled ? prepared : prepared.slice(0, Math.min(TIMED_ROWS, prepared.rows()));
    Stream<Runnable> jobs = entries.stream().map(entry -> () -> entry.coder.code(timed, quiet));
    double[] seconds = Stopwatch.seconds(jobs.toList(), context);
    var result =
        new CoderComparison(
            graph, new ArrayList<>(), new ArrayList<>(), new EnumMap<>(CoderKind.class));
    for (int e = 0; e < entries.size(); e++) {
      Entry entry = entries.get(e);
      SparseMatrix codes =
          entry.kind == CoderKind.TEACHER ? truth : entry.coder.code(prepared, quiet);
      CodeErrorMetrics match = CodeErrorMetrics.of(model.method(), codes, truth);
      result.curves.add(
          new CoderMetrics(
              entry.kind,
              entry.steps,
              match.error(),
              match.relativeError(),
              match.precision(),
              match.recall(),
              Objective.of(task, codes, quiet),
              match.nonzeros(),
              timed.rows() / seconds[e]));
      if (entry.steps == null || entry.steps == depth) {
        result.metrics.add(result.curves.get(e));
        result.codes.put(entry.kind, codes);
      }
      context.progress("comparing coders", e + 1, entries.size());
    }
    return result;
  }

  /** Whether a model's encoder codes a set of rows together. */
  static boolean isCoupled(Model model) {
    return model.hasEncoder() && model.requireNetwork().graph() == GraphMode.BATCH;
  }

  /** How a coder that took part did. */
  CoderMetrics metricsOf(CoderKind kind) {
    return metrics.stream().filter(one -> one.coder() == kind).findFirst().orElseThrow();
  }

  /** The codes of a coder that took part. */
  SparseMatrix codesOf(CoderKind kind) {
    return Objects.requireNonNull(codes.get(kind));
  }

  /** The coder that the model encodes with: its encoder or, without one, its teacher. */
  CoderKind subject() {
    return codes.containsKey(CoderKind.ENCODER) ? CoderKind.ENCODER : CoderKind.TEACHER;
  }

  /** How many times as fast as the teacher that coder is. */
  double speedUp() {
    return metricsOf(subject()).rowsPerSecond() / metricsOf(CoderKind.TEACHER).rowsPerSecond();
  }

  private static List<Entry> entries(
      Model model, ExactCoder exact, GraphMode graph, int depth, boolean withCurves) {
    List<Entry> entries = new ArrayList<>();
    int stride = withCurves ? (depth + MAX_DEPTHS - 1) / MAX_DEPTHS : depth;
    for (int layers = 1; model.hasEncoder() && layers <= depth; layers++) {
      if ((depth - layers) % stride == 0) {
        Coder coder =
            layers == depth ? EncoderFactory.coder(model) : EncoderFactory.coder(model, layers);
        entries.add(new Entry(CoderKind.ENCODER, layers, coder));
      }
    }
    entries.add(new Entry(CoderKind.TEACHER, null, exact.coder(graph)));
    if (model.method().usesGraph()) {
      entries.add(new Entry(CoderKind.LASSO, null, exact::lasso));
    }
    IntStream others = withCurves ? IntStream.of(CUT_OFFS) : IntStream.empty();
    int[] cutOffs = IntStream.concat(others, IntStream.of(depth)).distinct().sorted().toArray();
    for (int steps : cutOffs) {
      entries.add(new Entry(CoderKind.SOLVER_FROM_ZERO, steps, exact.cutOff(steps, false, graph)));
    }
    for (int steps : model.method().usesGraph() ? cutOffs : new int[0]) {
      entries.add(new Entry(CoderKind.SOLVER_FROM_LASSO, steps, exact.cutOff(steps, true, graph)));
    }
    return entries;
  }
}
