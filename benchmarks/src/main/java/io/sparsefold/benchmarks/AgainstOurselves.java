package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Solvers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** Our fast paths against our own slower ones. */
record AgainstOurselves(Workload workload, Report report) {
  /** The graph-free encoder against the exact solver, whose index is built before the timing. */
  void encoder(Method method) {
    encoder("Graph-free encoder, a row", workload.trained(method, EncoderKind.FOLD));
  }

  /** The same for a given model. */
  void encoder(String work, Model model) {
    Method method = model.method();
    Encoder learned = model.encoder();
    Encoder exact = ExactEncoder.of(model);
    DenseMatrix rows = workload.test();
    String against =
        "our exact "
            + Require.word(method)
            + (method.usesGraph() ? ", neighbour search counted" : "");
    race(
        work,
        against,
        rows.rows(),
        () -> learned.encode(rows),
        () -> exact.encode(rows),
        Check::prediction);
  }

  /** The default SRSC solver against the paper's iteration: by itself, and within a whole teach. */
  void literalSrsc() {
    Model model = workload.taught(Method.SRSC);
    CodingTask task =
        ExactCoder.of(model)
            .task(workload.prepared(workload.test()), GraphMode.BATCH, ExecutionContext.SERIAL);
    race(
        "SRSC solver, a row of a batch graph",
        "`--solver pgd`",
        task.rows().rows(),
        () -> Solvers.solve(task, ExecutionContext.SERIAL).codes(),
        () -> Solvers.solve("pgd", task, ExecutionContext.SERIAL).codes(),
        Check::sameSupports);
    race(
        "The whole of `teach`, SRSC",
        "`--solver pgd`",
        1,
        teaching(workload.teacher(Method.SRSC).threads(1)),
        teaching(workload.teacher(Method.SRSC).threads(1).solver("pgd")),
        (ours, theirs) -> Check.objectives(objective(ours), objective(theirs), 0.01));
  }

  void threads() {
    Model model = workload.trained(Method.SRSC, EncoderKind.FOLD);
    threads("Graph-free encoder, a row", model.encoder());
    threads("Exact lasso, a row", ExactEncoder.of(workload.taught(Method.LASSO)));
    threads("Exact SRSC, a row", ExactEncoder.of(model));
    race(
        "The whole of `teach`, SRSC",
        "one thread",
        1,
        teaching(workload.teacher(Method.SRSC).threads(2)),
        teaching(workload.teacher(Method.SRSC).threads(1)),
        (two, one) -> Check.identical(two.dictionaryMatrix(), one.dictionaryMatrix()));
  }

  private void threads(String work, Encoder one) {
    Encoder two = one.withThreads(2);
    List<float[]> repeated = new ArrayList<>();
    for (int copy = 0; copy < 4; copy++) {
      repeated.addAll(List.of(workload.test().array()));
    }
    float[][] rows = repeated.toArray(float[][]::new);
    this.<SparseMatrix>race(
        work,
        "one thread",
        rows.length,
        () -> two.encode(rows),
        () -> one.encode(rows),
        Check::identical);
  }

  private Supplier<Model> teaching(Teacher.Builder teacher) {
    return () -> teacher.build().teach(workload.train(), Listener.SILENT);
  }

  private static double objective(Model model) {
    ReferenceSet own = model.requireReference();
    return ExactCoder.of(model)
        .objective(own.rows(), own.codes(), GraphMode.BATCH, ExecutionContext.parallel());
  }

  private <T> void race(
      String work,
      String against,
      int count,
      Supplier<T> ours,
      Supplier<T> theirs,
      BiFunction<T, T, Check> check) {
    List<T> answers = new ArrayList<>(Collections.nCopies(2, null));
    double[] seconds =
        workload
            .bench()
            .stopwatch()
            .race(() -> answers.set(0, ours.get()), () -> answers.set(1, theirs.get()));
    report.compare(
        work,
        against,
        seconds[0] / count,
        seconds[1] / count,
        check.apply(answers.get(0), answers.get(1)));
  }
}
