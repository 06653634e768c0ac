package io.sparsefold.encoder.internal.dense;

import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Shrink;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A {@link TrainingBatch} as the inputs of a dense description.
 *
 * @param targets the clean rows if the network has a decoder, and else the true codes
 */
public record DenseBatch(Tensor rows, @Nullable Tensor neighbors, Tensor targets) {
  /** The inputs for so many rows. */
  public static DenseBatch of(NetworkSpec spec, int rows) {
    return new DenseBatch(
        Tensor.input(rows, spec.width()),
        spec.neighbors() ? Tensor.input(rows, spec.neighborWidth()) : null,
        Tensor.input(rows, spec.decoder() ? spec.width() : spec.atoms()));
  }

  /** The values of the {@link #inputs}. */
  public static List<float[][]> values(NetworkSpec spec, TrainingBatch batch) {
    float[][] rows = batch.rows().array();
    float[][] targets =
        (spec.decoder() ? Objects.requireNonNull(batch.clean()) : batch.targets().toDense())
            .array();
    return spec.neighbors()
        ? List.of(rows, targets, secondInput(spec, batch.neighbors(), rows.length))
        : List.of(rows, targets);
  }

  /** The second input of so many rows. */
  public static float[][] secondInput(NetworkSpec spec, @Nullable NeighborCodes codes, int rows) {
    Neighborhood near = new Neighborhood(spec.atoms(), new Shrink(spec.atoms(), false));
    float[][] input = new float[rows][spec.neighborWidth()];
    for (int row = 0; row < rows; row++) {
      near.gather(codes, row);
      near.write(input[row], 0, input[row].length);
    }
    return input;
  }

  /** Those that there are. */
  public List<Tensor> inputs() {
    return neighbors == null ? List.of(rows, targets) : List.of(rows, targets, neighbors);
  }
}
