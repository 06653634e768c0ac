package io.sparsefold.encoder.internal.nd4j;

import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Shrink;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** A {@link TrainingBatch} as dense arrays on ND4J's device. Nothing may change them. */
public record Nd4jBatch(
    INDArray rows, @Nullable INDArray neighbors, INDArray targets, @Nullable INDArray clean) {
  /** Copies a batch to the device. */
  public static Nd4jBatch of(NetworkSpec spec, TrainingBatch batch) {
    INDArray rows = Nd4j.createFromArray(batch.rows().array());
    INDArray targets = Nd4j.createFromArray(batch.targets().toDense().array());
    INDArray clean = batch.clean() == null ? null : Nd4j.createFromArray(batch.clean().array());
    if (!spec.neighbors()) {
      return new Nd4jBatch(rows, null, targets, clean);
    }
    Neighborhood near = new Neighborhood(spec.atoms(), new Shrink(spec.atoms(), false));
    float[][] second = new float[rows.rows()][spec.neighborWidth()];
    for (int i = 0; i < second.length; i++) {
      near.gather(batch.neighbors(), i);
      near.write(second[i], 0, second[i].length);
    }
    return new Nd4jBatch(rows, Nd4j.createFromArray(second), targets, clean);
  }

  /** A copy with these rows, in this order, made on the device. */
  public Nd4jBatch select(int[] chosen) {
    return map(array -> Nd4j.pullRows(array, 1, chosen, 'c'));
  }

  /** A view of some rows. */
  public Nd4jBatch slice(int from, int to) {
    return map(array -> Ops.rows(array, from, to));
  }

  /** Frees the device's memory now, and not when the heap is next collected. */
  public void close() {
    map(
        array -> {
          if (array.closeable()) {
            array.close();
          }
          return array;
        });
  }

  private Nd4jBatch map(UnaryOperator<INDArray> change) {
    return new Nd4jBatch(
        change.apply(rows),
        neighbors == null ? null : change.apply(neighbors),
        change.apply(targets),
        clean == null ? null : change.apply(clean));
  }
}
