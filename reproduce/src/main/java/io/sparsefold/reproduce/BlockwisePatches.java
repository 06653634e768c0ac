package io.sparsefold.reproduce;

import static io.sparsefold.reproduce.PaperBaseline.BLOCKWISE;
import static io.sparsefold.reproduce.PaperBaseline.FEATURE_SIGN;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.data.internal.images.ImageDecoder;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.images.internal.restore.PatchDictionary;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ReconstructionStats;
import io.sparsefold.teacher.internal.learning.AtomInitializer;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Sections 4.1 to 4.5 of Liu, Wang, Shen, Zhang and Wang: blockwise descent against feature-sign
 * with the Lagrange dual, at learning atoms for patches of photographs.
 */
final class BlockwisePatches {
  private static final int SIDE = 14;

  private BlockwisePatches() {}

  /** Figures 1 and 2, and the total times. */
  static void timing(ExperimentContext run) {
    run.note("This is one run, where the paper has 20, and stops at a change of 1e-6.");
    DenseMatrix patches = patches(run, run.fullOrQuick(1000, 300));
    CodingTask task = task(patches, run.atoms(512), 0.2, run.seed());
    new LearnerRace(run, "Patches", task, run.fullOrQuick(100, 10))
        .run(List.of(FEATURE_SIGN, BLOCKWISE), (name, round) -> {});
  }

  /** Figure 3. */
  static void sparsity(ExperimentContext run) {
    run.note(
        "The paper's α of 0.6 to 1.5 would leave rows of length 1 with almost no code, so λ spans"
            + " the range that it uses for SIFT. This is one run of 30 iterations at each λ.");
    DenseMatrix patches = patches(run, run.fullOrQuick(1000, 300));
    for (double lambda : List.of(0.09, 0.13, 0.17, 0.23, 0.3)) {
      for (PaperBaseline learner : List.of(FEATURE_SIGN, BLOCKWISE)) {
        CodingTask task = task(patches, run.atoms(256), lambda, run.seed());
        ReconstructionStats fit = fit(run, learner, task, run.fullOrQuick(30, 8));
        run.table("By λ: squared error").add(learner.name(), "λ = " + lambda, fit.error());
        run.table("By λ: nonzeros").add(learner.name(), "λ = " + lambda, fit.nonzeros());
        run.curves("By sparsity: squared error")
            .add(learner.name(), "nonzeros = " + fit.nonzeros(), fit.error());
      }
    }
  }

  /** Figure 4, as a count of dead atoms. */
  static void deadAtoms(ExperimentContext run) {
    run.note(
        "The paper's α of 2 would leave rows of length 1 with no code, so λ is the one that gives"
            + " about two nonzeros a row. This is one run; feature-sign has 20 iterations.");
    DenseMatrix patches = patches(run, run.fullOrQuick(120_000, 3000));
    Teacher pilot =
        run.teacher(Method.LASSO).atoms(run.atoms(256)).nonzeros(2).sample(20_000).build();
    CodingTask task =
        task(patches, run.atoms(256), pilot.teach(patches.array()).lambda(), run.seed());
    for (PaperBaseline learner : List.of(FEATURE_SIGN, BLOCKWISE, BLOCKWISE.replacing())) {
      int rounds = run.fullOrQuick(100, 20) / (learner.equals(FEATURE_SIGN) ? 5 : 1);
      ReconstructionStats fit = fit(run, learner, task, rounds);
      run.table("Very sparse codes")
          .add(learner.name(), "dead atoms", fit.deadAtoms())
          .add(learner.name(), "nonzeros a row", fit.nonzeros())
          .add(learner.name(), "squared error", fit.error());
    }
  }

  private static ReconstructionStats fit(
      ExperimentContext run, PaperBaseline learner, CodingTask task, int rounds) {
    var last = learner.learn(task, rounds, run.execution(), round -> run.progress(learner.name()));
    DenseMatrix atoms = last.task().dictionary().atoms();
    return ReconstructionStats.of(Method.LASSO, atoms, task.rows(), last.codes(), run.execution());
  }

  private static CodingTask task(DenseMatrix patches, int atoms, double lambda, long seed) {
    DenseMatrix start = AtomInitializer.draw(patches, atoms, new SplittableRandom(seed));
    return CodingTask.of(Dictionary.of(start), Problem.of(Method.LASSO, lambda, 0), patches);
  }

  /** Patches at random places, less their mean, at length 1. */
  private static DenseMatrix patches(ExperimentContext run, int count) {
    run.note(
        "The patches are 14 × 14, from set12, less their mean and scaled to length 1. The paper's"
            + " are from Olshausen and Field's images. Learning starts from random patches,"
            + " since at these λ no code would use a random direction.");
    String folder = PaperDataset.find(run.settings().data, "set12");
    List<Plane> images =
        ImageFolder.of(Path.of(folder), Listener.SILENT).files().stream()
            .map(file -> ImageDecoder.read(file).grey())
            .toList();
    float[][] patches = PatchDictionary.draw(images, SIDE, count, run.seed());
    return UnitLength.of(DenseMatrix.of(patches), run.execution()).toDense();
  }
}
