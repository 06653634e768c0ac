package io.sparsefold.training.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.ReconstructionLoss;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Rows of any kind, each of which is restored alone. */
final class CleanRows implements CleanExamples {

  /** A few held-out rows are corrupted several times over, to make this many. */
  private static final int MIN_VALIDATION_ROWS = 1024;

  private final Matrix raw;
  private final Preprocessing preprocessing;
  private final Corruption corruption;
  private final Split split;

  CleanRows(Model teacher, Matrix raw, TrainerConfig config) {

    this.raw = raw;
    this.preprocessing = teacher.preprocessing();
    this.corruption = Objects.requireNonNull(config.corruption());
    this.split = Split.of(raw.rows(), config.validation(), config.seed());
    Preprocessing.Worker worker = preprocessing.worker();
    float[] prepared = new float[preprocessing.outputWidth()];
    for (int row = 0; row < raw.rows(); row++) {
      worker.apply(raw, row, prepared); // It refuses a row that is not finite, and names it.
    }
  }

  @Override
  public Loss loss() {
    return new ReconstructionLoss();
  }

  @Override
  public float[] logWindow() {
    return new float[preprocessing.outputWidth()];
  }

  @Override
  public long epochGroups(TrainerConfig config) {
    int real = split.training().length;
    return real + config.augmentedRows(real);
  }

  @Override
  public Pairs draw(int groups, SplittableRandom random) {
    int[] rows = split.training();
    return corrupt(random.ints(groups, 0, rows.length).map(i -> rows[i]).toArray(), random);
  }

  @Override
  public Pairs heldOut(SplittableRandom random) {
    int[] rows = split.heldOut();
    int count = Math.max(rows.length, MIN_VALIDATION_ROWS);
    return corrupt(IntStream.range(0, count).map(i -> rows[i % rows.length]).toArray(), random);
  }

  private Pairs corrupt(int[] places, SplittableRandom random) {
    int width = preprocessing.outputWidth();
    Pairs pairs = new Pairs(new float[places.length][width], new float[places.length][]);
    Preprocessing.Worker worker = preprocessing.worker();
    float[] clean = new float[raw.columns()];
    for (int i = 0; i < places.length; i++) {
      raw.copyRow(places[i], clean);
      float[] corrupted = corruption.apply(clean, random);
      if (corruption.drop() > 0) {
        Denoising.fillGaps(corrupted, preprocessing);
      }
      worker.apply(corrupted, places[i], pairs.corrupted()[i]);
      pairs.clean()[i] = preprocessing.applyAs(clean, corrupted);
    }
    return pairs;
  }

  @Override
  public String hash() {
    return Provenances.hash(raw);
  }

  @Override
  public int rows() {
    return raw.rows();
  }
}
