package io.sparsefold.reproduce;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.EdgeWeights;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The faces or the objects of Zheng et al. (2011), with the sizes that it and its successors use.
 *
 * @param components how many principal components are kept
 * @param centred whether the mean is taken off before that
 */
record PaperImages(
    ExperimentContext run,
    String name,
    LabeledDataset raw,
    int components,
    boolean centred,
    int atoms) {
  private static final double LAMBDA = 0.05;

  static PaperImages pie(ExperimentContext run, boolean centred) {
    LabeledDataset faces = run.whole(PaperDataset.PIE).firstClasses(run.fullOrQuick(68, 16));
    run.note(
        "The paper has 21 images of each person. These are the last 21 in the file, on which plain"
            + " k-means scores as it does in the paper; the first 21 are darker, and much harder.");
    int[] left = Partitions.sizes(faces.labels());
    LabeledDataset last = faces.select(faces.where(person -> left[person]-- <= 21));
    return new PaperImages(run, "PIE", last, 64, centred, 128);
  }

  static PaperImages coil(ExperimentContext run, boolean centred) {
    LabeledDataset objects = run.whole(PaperDataset.COIL_20).firstClasses(run.fullOrQuick(20, 6));
    return new PaperImages(run, "COIL-20", objects, 175, centred, 256);
  }

  /** Runs an experiment on each of the two that is there. */
  static void each(ExperimentContext run, boolean centred, Consumer<PaperImages> experiment) {
    run.unlessMissing(() -> experiment.accept(pie(run, centred)));
    run.unlessMissing(() -> experiment.accept(coil(run, centred)));
  }

  MethodConfig lasso() {
    return MethodConfig.lasso(atoms, LAMBDA);
  }

  /** The leading components of the unit rows, scaled to length 1 again. */
  LabeledDataset reduced() {
    Centering centering = centred ? Centering.COLUMNS : Centering.NONE;
    PreprocessingConfig pca = new PreprocessingConfig(centering, false, (double) components, true);
    Matrix unit = raw.unit().rows();
    Supplier<Matrix> work =
        () -> pca.fit(unit, List.of(), 0, run.execution()).apply(unit, run.execution());
    return new LabeledDataset(
        raw.name() + pca, run.cached(Matrix.class, work, raw.name(), pca), raw.labels());
  }

  /** Starts a column on the images of so many random classes, with the controls and the lasso. */
  ClusteringTrial draw(String table, int count, int neighbors) {
    int[] chosen = raw.randomClasses(count, new SplittableRandom(31 * run.seed() + count));
    LabeledDataset data = reduced().select(chosen);
    var trial = new ClusteringTrial(run, table, "c = " + count, data, neighbors, KMeans.RESTARTS);
    trial.controls(raw.select(chosen));
    trial.byCodes("lasso", lasso().codes(run, data));
    return trial;
  }

  /** GraphSC with γ = 1 on a trial's rows, from random atoms. */
  CodingTask task(ClusteringTrial trial, Weighting weighting) {
    Matrix rows = trial.data().rows();
    Neighbors nearest = trial.data().nearest(trial.neighbors(), run);
    var edges =
        new Problem.Edges(trial.neighbors(), weighting, EdgeWeights.bandwidth(nearest), true);
    Dictionary start = PaperBaseline.randomAtoms(run.atoms(atoms), rows.columns(), run.seed());
    return CodingTask.of(start, Problem.of(Method.GRAPHSC, LAMBDA, 1).withEdges(edges), rows)
        .withGraph(EdgeWeights.batch(edges, rows, nearest));
  }
}
