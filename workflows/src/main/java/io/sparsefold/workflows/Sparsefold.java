package io.sparsefold.workflows;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import org.datavec.api.records.reader.RecordReader;
import org.jspecify.annotations.Nullable;

/**
 * The whole job from Java: raw rows in, a model with a trained encoder out. It is immutable and
 * thread-safe.
 *
 * <pre>{@code
 * Model model = Sparsefold.defaults().train(rows);
 * model.save(Path.of("digits.sfm"));
 * SparseVector code = Model.load(Path.of("digits.sfm")).encoder().encode(rows[0]);
 * }</pre>
 *
 * <p>Rows or settings that cannot be used throw {@link io.sparsefold.core.InputException}. A job
 * that its listener cancels throws {@link java.util.concurrent.CancellationException}.
 */
public final class Sparsefold {
  private final Teacher teacher;
  private final Trainer trainer;
  private final @Nullable Listener listener;

  private Sparsefold(Teacher teacher, Trainer trainer, @Nullable Listener listener) {
    this.teacher = teacher;
    this.trainer = trainer;
    this.listener = listener;
  }

  /** The command line's defaults, on every core and with {@link Listener#LOG}. */
  public static Sparsefold defaults() {
    return new Sparsefold(Teacher.builder().build(), Trainer.builder().build(), null);
  }

  /** The version of Sparsefold that is running. */
  public static String version() {
    return Provenances.currentVersion();
  }

  /** The same job with other settings for the dictionary and the true codes. */
  public Sparsefold withTeacher(Teacher changed) {
    return new Sparsefold(changed, trainer, listener);
  }

  /** The same job with other settings for the encoder. */
  public Sparsefold withTrainer(Trainer changed) {
    return new Sparsefold(teacher, changed, listener);
  }

  /**
   * The same job with a listener, which hears of progress and warnings and can cancel it. Without
   * one, {@code teach} has the teacher's and {@code train} the trainer's.
   */
  public Sparsefold withListener(Listener changed) {
    return new Sparsefold(teacher, trainer, changed);
  }

  /** Learns a dictionary alone. {@link io.sparsefold.teacher.ExactEncoder} gives its codes. */
  public Model teach(float[][] rows) {
    return listener == null ? teacher.teach(rows) : teacher.teach(DenseMatrix.of(rows), listener);
  }

  /** Learns a dictionary, and then trains an encoder to predict its true codes. */
  public Model train(float[][] rows) {
    return train(Dataset.of(DenseMatrix.of(rows)));
  }

  /** As {@link #train(float[][])}, for a dataset. The encoder learns from the teacher's sample. */
  public Model train(Dataset data) {
    return listener == null ? trainer.train(teacher, data) : trainer.train(teacher, data, listener);
  }

  /** As {@link #train(float[][])}, for the {@link #rows} of a reader. */
  public Model train(RecordReader records) {
    return train(Dataset.of(rows(records)));
  }

  /**
   * Reads the records that are left in an initialised reader, and leaves it open. Every field must
   * be a number, text that spells one, or an array of numbers.
   */
  public static DenseMatrix rows(RecordReader records) {
    return Records.read(records);
  }
}
