package io.sparsefold.training.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EncoderParameters;
import java.util.function.ToDoubleFunction;

/**
 * Rows and their codes, split for validation. Immutable, so that the trials of a search share one.
 */
public sealed interface TrainingData permits DistillationDataset, RecoveryDataset {
  /** The task of learning them with these settings. */
  TrainingTask task(TrainerConfig config, ExecutionContext context);

  /**
   * What finished encoders are compared by: their error on the held-out rows.
   *
   * @param batch whether they have a batch graph, which has true codes of its own
   */
  ToDoubleFunction<Model> judge(boolean batch, ExecutionContext context);

  /** The model to save with a trained encoder. */
  Model finish(EncoderParameters network, ExecutionContext context);
}
