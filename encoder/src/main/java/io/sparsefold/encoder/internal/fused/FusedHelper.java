package io.sparsefold.encoder.internal.fused;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import org.deeplearning4j.nn.layers.LayerHelper;
import org.jspecify.annotations.Nullable;

/**
 * Runs a layer on the CPU through the inference runtime, and takes each row back again while its
 * trace is in the cache. Not thread-safe.
 */
public final class FusedHelper implements LayerHelper {
  /** A batch is cut into shards by its size alone, so that sums do not depend on the threads. */
  private static final int MIN_SHARD = 256;

  private static final int MAX_SHARDS = 8;

  private final NetworkSpec spec;
  private final AuxiliaryLoss penalties;
  private final UnrolledNetwork network;
  private final List<Shard> shards = new ArrayList<>();

  /** A helper for layers of this layout, whose gradients include fold's penalty. */
  public FusedHelper(NetworkSpec spec, AuxiliaryLoss penalties) {
    this.penalties = penalties;
    this.spec = spec;
    this.network = new UnrolledNetwork(new Weights(spec, new float[spec.size()]));
  }

  /** The codes of rows that are followed by their second input, if there is one. */
  public float[][] activate(Weights weights, DenseMatrix input) {
    network.load(weights);
    float[][] codes = new float[input.rows()][spec.atoms()];
    shard(0)
        .forward(
            input,
            0,
            input.rows(),
            secondInput(input),
            (row, drive, trace) -> trace.stage(spec.layers() - 1).copyTo(codes[row]));
    return codes;
  }

  /** Adds the weights' gradient to a flat array, and returns the gradient of the input. */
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
          shard.adjoint.add(input.row(row), drive, trace, codeGradient.row(row));
          projection.multiply(SparseVector.of(shard.adjoint.driveGradient), rowGradient);
          System.arraycopy(rowGradient, 0, inputGradient[row], 0, spec.width());
        });
    shard.adjoint.drainTo(gradient);
    return inputGradient;
  }

  /**
   * The forward pass, the loss and the backward pass in one. Sets a flat array to the gradient of
   * the summed squared error and the penalty, and returns that error.
   */
  public double squaredError(
      Weights weights,
      DenseMatrix rows,
      @Nullable NeighborCodes links,
      SparseMatrix targets,
      float[] gradient,
      ExecutionContext context) {
    network.load(weights);
    int size = Math.max(MIN_SHARD, (rows.rows() + MAX_SHARDS - 1) / MAX_SHARDS);
    int count = (rows.rows() + size - 1) / size;
    double[] errors = new double[count];
    shard(count - 1);
    context.blocks(
        rows.rows(),
        size,
        (from, to) ->
            errors[from / size] = shards.get(from / size).fit(rows, links, targets, from, to));
    Arrays.fill(gradient, 0);
    shards.subList(0, count).forEach(shard -> shard.adjoint.drainTo(gradient));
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
    private final UnrolledNetwork.Pass pass = network.pass(true);
    private final FusedBackward adjoint = FusedBackward.of(network, penalties);
    private final float[] residual = new float[spec.atoms()];

    double fit(
        DenseMatrix rows, @Nullable NeighborCodes links, SparseMatrix targets, int from, int to) {
      double[] error = {0};
      forward(
          rows,
          from,
          to,
          (near, row) -> near.gather(links, row),
          (row, drive, trace) -> {
            targets.copyRow(row, residual);
            trace.stage(spec.layers() - 1).addTo(-1, residual);
            error[0] += Kernels.dot(residual, residual, residual.length);
            Kernels.scale(-2, residual, residual, residual.length);
            adjoint.add(rows.row(row), drive, trace, residual);
          });
      return error[0];
    }

    void forward(
        DenseMatrix rows, int from, int to, ObjIntConsumer<Neighborhood> neighbors, Traced next) {
      for (int block = from; block < to; block += UnrolledNetwork.BLOCK) {
        int start = block;
        pass.run(
            rows,
            start,
            Math.min(to, start + UnrolledNetwork.BLOCK),
            spec.layers(),
            neighbors,
            (trace, row) -> next.accept(row, pass.drive(row - start), trace));
      }
    }
  }
}
