package io.sparsefold.training.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.pursuit.AtomScorer;

/** The settings that a user left out, to be chosen once the teacher and the rows are known. */
public record OpenSettings(boolean kind, boolean layers, boolean epochs) {
  /** From here on, an unrolled network's S is too large for a core's caches. */
  private static final int MANY_ATOMS = 1024;

  /**
   * Beyond so many rows, each doubling lowers the error by a few percent, on digits and embeddings.
   */
  private static final long ENOUGH_ROWS = 570_000;

  private static final int MIN_EPOCHS = 4;

  /**
   * What one round of pursuit may leave of the rows, over exact OMP: about what four rounds of
   * shortlists leave.
   */
  private static final double MAX_MISFIT = 1.13;

  /** The settings for learning a teacher's codes, with a notice if those decided the kind. */
  public TrainerConfig choose(
      TrainerConfig given,
      TrainingInput input,
      DistillationDataset dataset,
      ExecutionContext context) {
    Model teacher = input.teacher();
    boolean pursuit = teacher.method() == Method.OMP;
    // A shortlist works on dense residuals, where fold reads only a sparse row's nonzeros.
    boolean wide =
        input.data().isSparse() && teacher.dictionaryMatrix().columns() > AtomScorer.MAX_RANK;
    TrainerConfig chosen = given.copy();
    boolean large = teacher.atoms() >= MANY_ATOMS && !wide;
    if (kind && given.graph == GraphMode.NONE && (pursuit || large)) {
      chosen.encoder = EncoderKind.SHORTLIST;
      context.notice(
          "using a shortlist encoder, which suits %s; `encoder` sets the kind",
          pursuit ? "OMP's codes" : teacher.atoms() + " atoms");
    }
    Trainable.Defaults usual = Trainable.of(chosen.encoder).defaults();
    long enough = ENOUGH_ROWS / (dataset.size() + given.augmentedRows(dataset.size()));
    // A scorer's start ranks a pursuit's atoms as well as a trained one does.
    boolean ready = pursuit && chosen.encoder == EncoderKind.SHORTLIST && !given.describesSteps();
    if (epochs) {
      chosen.epochs = ready ? 0 : (int) Math.min(usual.epochs(), Math.max(MIN_EPOCHS, enough));
    }
    chosen.layers = layers ? usual.layers() : given.layers;
    TrainerConfig oneRound = chosen.with(it -> it.layers = 1);
    return layers
            && DistillationTask.usesGram(teacher, oneRound)
            && new DistillationTask(dataset, oneRound, context).misfit(context.quiet())
                <= MAX_MISFIT
        ? oneRound
        : chosen;
  }
}
