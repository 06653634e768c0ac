package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.Solvers;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** Exact lasso, dictionary learning and neighbour search, against scikit-learn on one core. */
record AgainstScikitLearn(Workload workload, Report report) {
  private static final String PEER = "scikit-learn";
  private static final int NEIGHBORS = 3;
  private static final int PEER_PASSES = 8;
  private static final int MAX_PASSES = 256;

  void lasso() throws IOException, InterruptedException {
    String work = "Exact lasso, a row";
    DenseMatrix raw = workload.test();
    DenseMatrix rows = workload.prepared(raw);
    var outcome =
        ask(work, "lasso", Map.of("rows", rows, "atoms", atoms()), workload.lambda(), seconds());
    if (outcome.isEmpty()) {
      return;
    }
    Encoder exact = ExactEncoder.of(workload.taught(Method.LASSO));
    CodingTask task = task(atoms(), rows);
    double ours = Objective.of(task, exact.encode(raw), ExecutionContext.SERIAL);
    double theirs = Objective.of(task, outcome.get().answer().toSparse(), ExecutionContext.SERIAL);
    Check check = Check.objectives(ours, theirs, 1e-6);
    check = new Check(check.holds() && theirs < 1.01 * ours, check.measure());
    compare(work, () -> exact.encode(raw), outcome.get(), rows.rows(), check);
  }

  /** Our time for the fewest passes that reach the objective of the peer's dictionary. */
  void dictionary() throws IOException, InterruptedException {
    String work = "Dictionary learning to the same objective";
    DenseMatrix rows = workload.prepared(workload.train());
    int peerPasses = workload.bench().small() ? 1 : PEER_PASSES;
    var outcome =
        ask(
            work,
            "dictionary",
            Map.of("rows", rows, "atoms", atoms()),
            workload.lambda(),
            peerPasses);
    if (outcome.isEmpty()) {
      return;
    }
    double theirs = objective(outcome.get().answer(), rows);
    for (int passes = 1; ; passes += 1 + passes / 8) {
      Teacher teacher = workload.teacher(Method.LASSO).iterations(passes).threads(1).build();
      Supplier<float[][]> learn =
          () -> teacher.teach(workload.train(), Listener.SILENT).dictionary();
      double ours = objective(DenseMatrix.of(learn.get()), rows);
      if (ours <= theirs || passes > MAX_PASSES) {
        compare(work, learn, outcome.get(), 1, Check.objectives(ours, theirs, 0));
        return;
      }
    }
  }

  void neighbors() throws IOException, InterruptedException {
    String work = "Exact neighbour search, a row, index included";
    DenseMatrix reference = workload.prepared(workload.train());
    DenseMatrix rows = workload.prepared(workload.test());
    var outcome =
        ask(work, "neighbors", Map.of("reference", reference, "rows", rows), NEIGHBORS, seconds());
    if (outcome.isEmpty()) {
      return;
    }
    Supplier<Neighbors> search =
        () ->
            NeighborIndex.exact(reference, ExecutionContext.SERIAL)
                .search(rows, NEIGHBORS, ExecutionContext.SERIAL);
    int[][] ours = search.get().indices();
    double same = 0;
    for (int i = 0; i < ours.length; i++) {
      for (int n = 0; n < NEIGHBORS; n++) {
        same += ours[i][n] == (int) outcome.get().answer().row(i)[n] ? 1 : 0;
      }
    }
    double share = same / NEIGHBORS / ours.length;
    compare(
        work,
        search,
        outcome.get(),
        rows.rows(),
        Check.of(share > 0.999, "%.2f%% the same", 100 * share));
  }

  private Optional<PythonPeer.Outcome> ask(
      String work, String task, Map<String, DenseMatrix> inputs, double... numbers)
      throws IOException, InterruptedException {
    var outcome = new PythonPeer(workload.bench(), 1).run(task, inputs, numbers);
    if (outcome.isEmpty()) {
      report.skip(work, PEER);
    }
    return outcome;
  }

  private void compare(
      String work, Supplier<?> ours, PythonPeer.Outcome theirs, int count, Check check) {
    AtomicReference<Object> kept = new AtomicReference<>(); // So that the JIT cannot drop the work.
    double seconds = workload.bench().stopwatch().time(() -> kept.set(ours.get()));
    report.compare(
        work, PEER + " " + theirs.description(), seconds / count, theirs.seconds() / count, check);
  }

  private double seconds() {
    return workload.bench().stopwatch().seconds();
  }

  private DenseMatrix atoms() {
    return workload.taught(Method.LASSO).dictionaryMatrix();
  }

  private CodingTask task(DenseMatrix atoms, DenseMatrix rows) {
    return CodingTask.of(Dictionary.of(atoms), workload.taught(Method.LASSO).problem(), rows);
  }

  private double objective(DenseMatrix atoms, DenseMatrix rows) {
    CodingTask task = task(atoms, rows);
    SparseMatrix codes = Solvers.solve(task, ExecutionContext.SERIAL).codes();
    return Objective.of(task, codes, ExecutionContext.SERIAL);
  }
}
