package io.sparsefold.encoder.internal.fused;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.encoder.internal.HeapPass;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.Network;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import org.deeplearning4j.nn.layers.LayerHelper;

/**
 * Runs a layer on the CPU through the inference runtime, and takes each row back again while its
 * trace is in the cache. Not thread-safe.
 */
public final class FusedHelper implements HeapPass, LayerHelper {
  /** A batch is cut into shards by its size alone, so that sums do not depend on the threads. */
  private static final int MIN_SHARD = 256;

  private static final int MAX_SHARDS = 8;

  private final NetworkSpec spec;
  private final Function<UnrolledNetwork, FusedBackward> backwards;
  private final UnrolledNetwork network;
  private final List<Shard> shards = new ArrayList<>();

  /** The rows whose traces a shard holds at once. */
  private int group = 1;

  /** A helper for an unrolled network, each of whose threads gets a backward pass of its own. */
  public FusedHelper(NetworkSpec spec, Function<UnrolledNetwork, FusedBackward> backwards) {
    this.backwards = backwards;
    this.spec = spec;
    this.network = (UnrolledNetwork) Network.of(Weights.zeros(spec));
  }

  @Override
  public float[][] activate(Weights weights, DenseMatrix input) {
    network.load(weights);
    float[][] codes = new float[input.rows()][spec.atoms()];
    shard(0)
        .forward(
            input,
            0,
            input.rows(),
            secondInput(input),
            (row, drive, trace) -> trace.activation(spec.layers() - 1).copyTo(codes[row]));
    return codes;
  }

  @Override
  public float[][] backprop(
      Weights weights, DenseMatrix input, DenseMatrix codeGradient, float[] gradient) {
    network.load(weights);
    Shard shard = shard(0);
    PackedMatrix projection = PackedMatrix.of(weights.matrix("W"));
    float[] rowGradient = new float[projection.stride()];
    float[][] inputGradient = new float[input.rows()][input.columns()];
    shard.forward(
        input,
        0,
        input.rows(),
        secondInput(input),
        (row, drive, trace) -> {
          shard.backward.add(input.row(row), drive, trace, codeGradient.row(row));
          projection.multiply(SparseVector.of(shard.backward.driveGradient), rowGradient);
          System.arraycopy(rowGradient, 0, inputGradient[row], 0, spec.width());
        });
    shard.backward.drainTo(gradient);
    return inputGradient;
  }

  /**
   * The forward pass, the loss and the backward pass in one, as {@link TrainingObjective.Fused} has
   * it.
   */
  public double gradient(
      Weights weights, TrainingBatch batch, Loss loss, float[] gradient, ExecutionContext context) {
    network.load(weights);
    DenseMatrix rows = batch.rows();
    int least = Math.max(MIN_SHARD, (rows.rows() + MAX_SHARDS - 1) / MAX_SHARDS);
    int size = (least + loss.group() - 1) / loss.group() * loss.group();
    if (loss.group() != group) {
      group = loss.group();
      shards.clear();
    }
    int count = (rows.rows() + size - 1) / size;
    double[] errors = new double[count];
    Loss.Rows[] losses = new Loss.Rows[count];
    Arrays.setAll(losses, i -> loss.rows(weights, batch));
    shard(count - 1);
    context.blocks(
        rows.rows(),
        size,
        (from, to) ->
            errors[from / size] =
                shards.get(from / size).fit(batch, losses[from / size], from, to));
    for (int i = 0; i < count; i++) {
      shards.get(i).backward.drainTo(gradient);
      losses[i].drainTo(gradient);
    }
    return Arrays.stream(errors).sum();
  }

  @Override
  public Map<String, Long> helperMemoryUse() {
    return Map.of("sparsefold", 4L * spec.size() * (1 + shards.size()));
  }

  @Override
  public boolean checkSupported() {
    return true;
  }

  private ObjIntConsumer<Neighborhood> secondInput(DenseMatrix input) {
    return (near, row) -> near.read(input.row(row), spec.width(), spec.neighborWidth());
  }

  private Shard shard(int index) {
    while (shards.size() <= index) {
      shards.add(new Shard());
    }
    return shards.get(index);
  }

  private interface Traced {
    void accept(int row, float[] drive, ForwardTrace trace);
  }

  /** One thread's share of a batch. */
  private final class Shard {
    private final UnrolledNetwork.TracingPass pass = network.tracingPass(group);
    private final FusedBackward backward = backwards.apply(network);
    private final float[] codeGradient = new float[spec.atoms()];

    double fit(TrainingBatch batch, Loss.Rows loss, int from, int to) {
      if (group > 1) {
        return fitGroups(batch, loss, from, to);
      }
      DenseMatrix rows = batch.rows();
      double[] error = {0};
      forward(
          rows,
          from,
          to,
          (near, row) -> near.gather(batch.neighbors(), row),
          (row, drive, trace) -> {
            error[0] += loss.add(row, trace.activation(spec.layers() - 1), codeGradient);
            backward.add(rows.row(row), drive, trace, codeGradient);
          });
      return error[0];
    }

    /** All of a group's rows go forward before any goes back. */
    private double fitGroups(TrainingBatch batch, Loss.Rows loss, int from, int to) {
      int last = spec.layers() - 1;
      double error = 0;
      for (int first = from; first < to; first += group) {
        pass.run(
            batch.rows(),
            first,
            first + group,
            spec.layers(),
            (near, row) -> near.gather(batch.neighbors(), row),
            (trace, row) -> loss.observe(row, trace.activation(last)));
        for (int i = group - 1; i >= 0; i--) { // The latest traces are still in the cache.
          error += loss.add(first + i, pass.trace(i).activation(last), codeGradient);
          backward.add(batch.rows().row(first + i), pass.drive(i), pass.trace(i), codeGradient);
        }
      }
      return error;
    }

    void forward(
        DenseMatrix rows, int from, int to, ObjIntConsumer<Neighborhood> neighbors, Traced next) {
      for (int block = from; block < to; block += Network.BLOCK) {
        int start = block;
        pass.run(
            rows,
            start,
            Math.min(to, start + Network.BLOCK),
            spec.layers(),
            neighbors,
            (trace, row) -> next.accept(row, pass.drive(row - start), trace));
      }
    }
  }
}
