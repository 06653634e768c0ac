package io.sparsefold.training.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/** What a {@link TrainingLoop} trains a network to do: its examples, its loss and its result. */
public sealed interface TrainingTask permits DistillationTask, DenoisingTask, RecoveryTask {

  /**
   * How an epoch is split into rounds.
   *
   * @param roundRows the most rows in a round
   * @param epochRows the rows that an epoch's steps take in all
   * @param group how many consecutive rows share a term of the loss, and so stay together
   */
  record Plan(int rounds, long roundRows, long epochRows, int group) {
    private static final int ROUND_VALUES = 1 << 23;

    /** Rounds of bounded size, for an epoch of so many groups whose rows have so many values. */
    static Plan of(long groups, int group, int values) {
      int rounds =
          (int)
              Math.min(
                  groups, (long) Math.ceil((double) groups * group * (values + 64) / ROUND_VALUES));
      return new Plan(rounds, (groups + rounds - 1) / rounds * group, groups * group, group);
    }

    /** The rows of one round. */
    int rows(int round) {
      long groups = epochRows / group;
      return (int) (groups * (round + 1) / rounds - groups * round / rounds) * group;
    }
  }

  /**
   * An untrained network, and what it minimises.
   *
   * @param rule the update rule for batches of so many rows
   */
  record Start(Weights weights, TrainingObjective objective, IntFunction<UpdateRule> rule) {}

  /** The network as it is trained. */
  NetworkSpec spec();

  /** The sizes of an epoch. */
  Plan plan();

  /** Where training starts. */
  Start start();

  /** One round's examples. They depend only on the seed and on these numbers. */
  LabeledRows round(int epoch, int round, ExecutionContext context);

  /** Is told, before each step, what share of the run is done, for a loss that changes with it. */
  default void anneal(double done) {}

  /** The held-out rows. */
  LabeledRows validation();

  /** Their mean error. */
  double error(Weights weights, ExecutionContext context);

  /** Their mean error if all codes are zero. */
  double energy();

  /** A warning, if these weights are poor. Those that are of no use at all are refused. */
  Optional<String> doubt(Weights best, ExecutionContext context);

  /** The hash of the raw rows or images. */
  String dataHash();

  /** The model with these trained weights. */
  Model finish(Weights best, List<EncoderInfo.Epoch> history, ExecutionContext context);

  /** The typical length of what has this mean squared length. */
  static double unit(double energy) {
    return energy > 1e-30 ? Math.sqrt(energy) : 1;
  }

  /** Refuses a network whose training would not fit in the heap. */
  static NetworkSpec requireRoom(NetworkSpec spec) {
    double weights =
        spec.architecture().shapes(spec).stream()
                .mapToDouble(shape -> (double) shape.rows() * shape.columns())
                .sum()
            + (spec.decoder() ? (double) spec.atoms() * spec.width() : 0);
    int copies = 16; // Gradients, moments, snapshots and packed copies.
    Limits.requireHeap(
        4.0 * copies * weights, "training " + spec.atoms() + " atoms", "lower `atoms`");
    return spec;
  }
}
