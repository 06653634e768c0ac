package io.sparsefold.reproduce;

import static io.sparsefold.reproduce.DualAscentTable.SOLVERS;

import io.sparsefold.clustering.internal.classify.Candidate;
import io.sparsefold.clustering.internal.classify.KnownLabels;
import io.sparsefold.clustering.internal.classify.LinearSvm;
import io.sparsefold.clustering.internal.classify.Validation;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.images.internal.sift.ImageDataset;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solver;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.workflows.internal.PatchModel;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/** Table II of the dual ascent paper: LScSPM on images, by each solver and by the encoder. */
record DualAscentImages(ExperimentContext context, ImageDataset pictures, Model model) {
  private static final String DEFAULT = Solvers.defaultFor(Method.GRAPHSC);
  private static final String ACCURACY = "accuracy, %";
  private static final String TRAINING = "speed in training";
  private static final String INFERENCE = "speed on new patches";

  /** Accuracy, seconds of training, and seconds for an image, for each of the paper's solvers. */
  private static final double[][] PUBLISHED = {
    {66.8, 39046, 178.6},
    {66.6, 366060, 1692.8},
    {66.6, 69431, 543.6},
    {67.0, 7099, 63.9},
    {67.3, 3534, 48.9},
    {66.3, 21795, 197.4},
    {66.3, 6206, 39.5}
  };

  static void run(ExperimentContext context) {
    ExecutionContext execution = context.execution();
    ImageFolder folder = ImageFolder.of(context.folder("caltech101-subset"), execution.listener());
    int stride = context.fullOrQuick(1, 6);
    int[] kept = IntStream.range(0, folder.files().size()).filter(i -> i % stride == 0).toArray();
    ImageDataset pictures =
        new ImageDataset(IntStream.of(kept).mapToObj(folder.files()::get).toList());
    Model model = context.cached(Model.class, () -> learn(context.first(), pictures), "SIFT");
    DualAscentImages experiment = new DualAscentImages(context, pictures, model);
    if (context.seed() == context.settings().seed()) {
      List<String> labels = IntStream.of(kept).mapToObj(folder.classes()::get).toList();
      experiment.classify(KnownLabels.of(folder.folder().toString(), labels, 0, List.of(), null));
    }
    experiment.race();
  }

  /** With the settings of Gao et al. (2010). */
  private static Model learn(ExperimentContext context, ImageDataset pictures) {
    Teacher.Builder teacher = context.teacher(Method.GRAPHSC).lambda(0.15);
    teacher.gamma(0.1).neighbors(5).weighting(Weighting.INTERSECTION);
    teacher.atoms(context.fullOrQuick(1024, 200)).sample(context.fullOrQuick(10_000, 2000));
    return new PatchModel(teacher.build(), 2, context.fullOrQuick(4, 1), context.seed())
        .learn(pictures, true, context.execution());
  }

  private void classify(KnownLabels answers) {
    int shown = Math.max(1, IntStream.of(Partitions.sizes(answers.labels())).min().orElse(0) / 2);
    long seed = context.seed();
    Validation protocol =
        Validation.byDraws(answers, Math.min(60, shown), context.fullOrQuick(10, 2), seed);
    context.note(
        ("The paper has 20 classes of Caltech-256, so its accuracy is not comparable. One dictionary"
                + " is learned here, in 5 rounds to the paper's 50, and accuracy is on %s.")
            .formatted(protocol.description()));
    List<String> names = List.of(DEFAULT, "encoder");
    List<Coder> coders =
        List.of(
            ExactCoder.of(model).coder(GraphMode.REFERENCE),
            EncoderFactory.coder(model, model.requireNetwork().layers()));
    context.progress("coding images");
    List<ImageDataset.Pooled> pooled = pictures.pool(model, coders, false, context.execution());
    ResultTable table = context.table("Classifying images", "coder");
    for (int c = 0; c < names.size(); c++) {
      String name = names.get(c);
      Matrix rows = pooled.get(c).rows();
      LinearSvm svm = LinearSvm.of(rows, rows.rows(), seed, context.execution());
      for (double accuracy :
          protocol.score(new Candidate(name, svm), context.execution()).accuracies()) {
        table.measured(name, ACCURACY, 100 * accuracy);
      }
      table.measured(name, "ms for an image", 1e3 * pooled.get(c).seconds() / rows.rows());
    }
  }

  private void race() {
    context.progress("racing the solvers");
    int count = context.fullOrQuick(200, 50);
    context.note(
        ("Speeds are multiples of feature-sign's, in processor time on one thread, on up to %d patches:"
                + " coupled to each other for one round of training, or tied to the templates. Every"
                + " solver reaches the same optimum, so images are classified only with the default.")
            .formatted(count));
    ExecutionContext execution = new ExecutionContext(1, context.execution().listener());
    ExactCoder coder = ExactCoder.of(model);
    Matrix drawn =
        model
            .preprocessing()
            .apply(pictures.sample(count, context.seed() + 1, context.execution()), execution);
    // A flat patch intersects no other, and the dual solvers need an edge for every row.
    Graph edges = Objects.requireNonNull(coder.task(drawn, GraphMode.REFERENCE, execution).graph());
    Matrix patches =
        drawn.select(IntStream.range(0, drawn.rows()).filter(i -> edges.degree(i) > 0).toArray());
    CodingTask coupled = coder.task(patches, GraphMode.BATCH, execution);
    CodingTask reference = coder.task(patches, GraphMode.REFERENCE, execution);
    ResultTable table = context.table("Solvers on SIFT patches", "solver");
    double[] baseline = new double[2];
    for (int s = 0; s < SOLVERS.size(); s++) {
      String name = SOLVERS.get(s);
      Solver solver = Solvers.named(name);
      Optional<String> objection = solver.whyNot(reference).or(() -> solver.whyNot(coupled));
      if (objection.isPresent()) {
        context.note(name + " is left out, because " + objection.get() + ".");
        continue;
      }
      TimedCodes inference = timed(name, reference, execution);
      TimedCodes training = timed(name, coupled, execution);
      if (s == 0) {
        baseline = new double[] {training.seconds, inference.seconds};
      }
      table.measured(name, TRAINING, baseline[0] / training.seconds);
      table.measured(name, INFERENCE, baseline[1] / inference.seconds);
      table.measured(name, "µs for a new patch", 1e6 * inference.seconds / patches.rows());
      table.measured(
          name, "objective of 10,000", 2e4 * Objective.of(reference, inference.codes, execution));
      if (s < PUBLISHED.length) {
        table.published(name, TRAINING, Math.rint(100 * PUBLISHED[0][1] / PUBLISHED[s][1]) / 100);
        table.published(name, INFERENCE, Math.rint(100 * PUBLISHED[0][2] / PUBLISHED[s][2]) / 100);
        table.published(name, ACCURACY, PUBLISHED[s][0]);
      }
    }
  }

  private record TimedCodes(SparseMatrix codes, double seconds) {}

  /** The best of as many runs as fit in half a second, since the first also pays for the JIT. */
  private TimedCodes timed(String solver, CodingTask task, ExecutionContext execution) {
    long begun = ImageDataset.processorTime();
    double best = Double.POSITIVE_INFINITY;
    while (true) {
      long start = ImageDataset.processorTime();
      Solution solution = Solvers.solve(solver, task, execution);
      long end = ImageDataset.processorTime();
      best = Math.min(best, Math.max(1, end - start) / 1e9);
      if (end - begun > context.fullOrQuick(5e8, 5e7)) {
        if (!solution.converged()) {
          context.note(solver + " stopped short of its tolerance, so its speed is too high.");
        }
        return new TimedCodes(solution.codes(), best);
      }
    }
  }
}
