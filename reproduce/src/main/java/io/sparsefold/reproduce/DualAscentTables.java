package io.sparsefold.reproduce;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.images.internal.sift.ImageDataset;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.TeachingResult;
import io.sparsefold.workflows.Classification;
import io.sparsefold.workflows.Classifier;
import io.sparsefold.workflows.RaceResult;
import io.sparsefold.workflows.SolverRace;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The two tables of Jiang, Qiao and Zhang: GraphSC with each of their solvers, and with ours. */
final class DualAscentTables {
  private static final String[] SOLVERS = {
    "feature-sign", "ccd", "fista", "dual-fista", "dual-bb", "dual-fixed", "nadga", "relaxation"
  };

  private DualAscentTables() {}

  /** Table I: k-means on the codes of PIE. */
  static void faces(ExperimentContext run) {
    run.note(
        "Every solver codes to an optimality residual of 0.01; the paper's stop by different rules."
            + " Each seed draws one set of people, where the paper draws 10. It leaves open"
            + " the heat kernel's bandwidth and the scaling: here that is the mean squared distance"
            + " to a neighbour, and rows and codes have length 1.");
    LabeledDataset raw = run.whole(PaperDataset.PIE).firstClasses(run.fullOrQuick(68, 8));
    PaperImages faces = new PaperImages(run, "PIE", raw, run.fullOrQuick(100, 30), true, 200);
    ClusteringTrial trial = faces.draw("PIE by solver", run.fullOrQuick(60, 6), 5);
    int rounds = run.fullOrQuick(20, 4);
    new LearnerRace(run, trial.table(), faces.task(trial, Weighting.HEAT), rounds)
        .run(
            Stream.of(SOLVERS).map(name -> PaperBaseline.withLagrangeDual(name, 1e-2)).toList(),
            (name, round) -> {
              if (round.number() == rounds) {
                trial.byCodes(name, round.codes());
              }
            });
  }

  /** Table II: LScSPM on images. */
  static void images(ExperimentContext run) {
    run.note(
        "The paper has 20 classes of Caltech-256 and no colours, so its accuracy of 67% is not"
            + " comparable. One dictionary is learned here, in 5 rounds to the paper's 50. Every solver reaches the"
            + " same optimum, so images are classified only with the default. The solvers race on one thread, on up to 200 patches: coupled as in training (batch), or tied to fixed codes (reference).");
    Path path = Path.of(PaperDataset.find(run.settings().data, "caltech101-subset"));
    ImageFolder folder = ImageFolder.of(path, Listener.SILENT);
    run.progress("classifying images");
    Model model = run.cached(Model.class, () -> classify(run.first(), folder), path);
    run.progress("racing the solvers");
    DenseMatrix drawn =
        new ImageDataset(folder.files())
            .sample(run.fullOrQuick(200, 50), run.seed() + 1, run.execution());
    // A flat patch intersects no other, and the dual solvers need an edge for every row.
    Matrix patches =
        drawn.select(
            IntStream.range(0, drawn.rows())
                .filter(i -> Kernels.squaredLength(drawn, i) > 0)
                .toArray());
    Listener quiet = run.execution().listener();
    TeachingResult taught =
        teacher(run).dictionary(model.dictionaryMatrix()).build().fit(Dataset.of(patches), quiet);
    for (GraphMode graph : List.of(GraphMode.BATCH, GraphMode.REFERENCE)) {
      SolverRace race = SolverRace.builder().solvers(SOLVERS).graph(graph).threads(1).build();
      List<RaceResult.SolverTiming> timings = race.run(taught, quiet).timings();
      double rival =
          timings.stream()
              .filter(one -> one.solver().equals(SOLVERS[0]))
              .findFirst()
              .orElseThrow()
              .seconds();
      for (RaceResult.SolverTiming one : timings) {
        if (one.finish() == null || Double.isInfinite(rival)) {
          run.note("%s, or feature-sign, did not finish: %s".formatted(one.solver(), one.note()));
        } else {
          run.table("SIFT patches: speed-up")
              .add(one.solver(), Require.word(graph) + " graph", rival / one.seconds());
        }
      }
    }
  }

  /** The settings of Gao et al. (2010). */
  private static Teacher.Builder teacher(ExperimentContext run) {
    Teacher.Builder teacher = run.teacher(Method.GRAPHSC).lambda(0.15);
    return teacher.gamma(0.1).neighbors(5).weighting(Weighting.INTERSECTION);
  }

  private static Model classify(ExperimentContext run, ImageFolder folder) {
    int[] sizes = Partitions.sizes(Labels.of(folder.classes()).ids());
    int shown = Math.min(60, Math.max(1, IntStream.of(sizes).min().orElse(0) / 2));
    Teacher teacher =
        teacher(run).atoms(run.atoms(1024)).sample(run.fullOrQuick(10_000, 2000)).build();
    Classifier.Builder svm = run.configure(Classifier.builder()).classifier(ClassifierKind.SVM);
    svm.teacher(teacher).layers(2).epochs(run.fullOrQuick(4, 1));
    svm.labelled(shown).repeats(run.fullOrQuick(10, 2));
    Classification result = svm.build().classifyImages(folder.folder(), null);
    for (Classification.Score score : result.scores()) {
      run.table("Images, scored on " + result.scoredOn())
          .add(score.features(), "accuracy", score.accuracy())
          .add(
              score.features(), "seconds of coding", Objects.requireNonNull(score.codingSeconds()));
    }
    return result.model();
  }
}
