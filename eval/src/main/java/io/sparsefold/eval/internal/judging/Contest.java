package io.sparsefold.eval.internal.judging;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.Networks;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoding;
import io.sparsefold.teacher.internal.Objective;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A model's encoder and solvers on the same rows, each measured against the teacher's codes.
 *
 * @param standings one for each entrant, with the solvers stopped at the encoder's depth
 * @param curves those, and the other depths and cut-offs if they were asked for
 * @param codes the codes behind the standings
 */
public record Contest(
    List<Standing> standings, List<Standing> curves, Map<Entrant, SparseMatrix> codes) {
  /** Where solvers are stopped when the model has no encoder: the usual depth of one. */
  private static final int USUAL_DEPTH = 6;

  private static final int[] CUT_OFFS = {1, 2, 6, 15, 40};
  private static final int MOST_DEPTHS = 12;

  /** Rows that are coded independently need only be timed on this many. */
  private static final int TIMED_ROWS = 2048;

  private record Entry(Entrant entrant, @Nullable Integer steps, Coder coder) {}

  /** Codes prepared rows in every way, and times each. */
  public static Contest of(
      StoredModel model, Matrix prepared, GraphMode graph, boolean withCurves, Run run) {
    ExactCoding exact = ExactCoding.of(model);
    int depth = model.hasEncoder() ? model.requireNetwork().layers() : USUAL_DEPTH;
    List<Entry> entries = entries(model, exact, graph, depth, withCurves);
    Run quiet = run.quiet();
    SparseMatrix truth = exact.coder(graph).code(prepared, run);
    CodingTask task = exact.task(prepared, graph, quiet);

    Map<Entrant, SparseMatrix> kept = new EnumMap<>(Entrant.class);
    List<Agreement> agreements = new ArrayList<>();
    double[] objectives = new double[entries.size()];
    for (int e = 0; e < entries.size(); e++) {
      Entry entry = entries.get(e);
      SparseMatrix codes =
          entry.entrant == Entrant.TEACHER ? truth : entry.coder.code(prepared, quiet);
      agreements.add(Agreement.of(model.method(), codes, truth));
      objectives[e] = Objective.of(task, codes, quiet);
      if (entry.steps == null || entry.steps == depth) {
        kept.put(entry.entrant, codes);
      }
      run.progress("comparing coders", e + 1, entries.size());
    }

    boolean coupled =
        graph == GraphMode.BATCH
            || (model.hasEncoder() && model.requireNetwork().graph() == GraphMode.BATCH);
    Matrix timed = coupled ? prepared : prepared.slice(0, Math.min(TIMED_ROWS, prepared.rows()));
    double[] seconds =
        Stopwatch.seconds(
            entries.stream().<Runnable>map(entry -> () -> entry.coder.code(timed, quiet)).toList(),
            run);
    List<Standing> all = new ArrayList<>();
    for (int e = 0; e < entries.size(); e++) {
      all.add(
          standing(entries.get(e), agreements.get(e), objectives[e], timed.rows() / seconds[e]));
    }
    return new Contest(
        all.stream().filter(one -> one.steps() == null || one.steps() == depth).toList(),
        all,
        kept);
  }

  /** How an entrant that took part did. */
  public Standing standing(Entrant entrant) {
    return standings.stream().filter(one -> one.coder() == entrant).findFirst().orElseThrow();
  }

  /** The codes of an entrant that took part. */
  public SparseMatrix codesOf(Entrant entrant) {
    return Objects.requireNonNull(codes.get(entrant));
  }

  /** The coder that the model encodes with: its encoder or, without one, its teacher. */
  public Entrant subject() {
    return codes.containsKey(Entrant.ENCODER) ? Entrant.ENCODER : Entrant.TEACHER;
  }

  private static List<Entry> entries(
      StoredModel model, ExactCoding exact, GraphMode graph, int depth, boolean withCurves) {
    List<Entry> entries = new ArrayList<>();
    int stride = withCurves ? (depth + MOST_DEPTHS - 1) / MOST_DEPTHS : depth;
    for (int layers = 1; model.hasEncoder() && layers <= depth; layers++) {
      if ((depth - layers) % stride == 0) {
        entries.add(new Entry(Entrant.ENCODER, layers, Networks.coder(model, layers)));
      }
    }
    entries.add(new Entry(Entrant.TEACHER, null, exact.coder(graph)));
    if (model.method().usesGraph()) {
      entries.add(new Entry(Entrant.LASSO, null, exact::lasso));
    }
    IntStream others = withCurves ? IntStream.of(CUT_OFFS) : IntStream.empty();
    int[] cutOffs = IntStream.concat(others, IntStream.of(depth)).distinct().sorted().toArray();
    for (int steps : cutOffs) {
      entries.add(new Entry(Entrant.SOLVER_FROM_ZERO, steps, exact.cutOff(steps, false, graph)));
    }
    for (int steps : model.method().usesGraph() ? cutOffs : new int[0]) {
      entries.add(new Entry(Entrant.SOLVER_FROM_LASSO, steps, exact.cutOff(steps, true, graph)));
    }
    return entries;
  }

  private static Standing standing(Entry entry, Agreement match, double objective, double speed) {
    return new Standing(
        entry.entrant,
        entry.steps,
        match.error(),
        match.relativeError(),
        match.precision(),
        match.recall(),
        objective,
        match.nonzeros(),
        speed);
  }
}
