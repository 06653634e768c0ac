package io.sparsefold.spark;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.ml.linalg.Vector;

/** A partition's sufficient statistics, ZᵀZ and ZᵀX, and its objective. Their size is fixed. */
final class PartitionStatistics implements Serializable {
  private static final long serialVersionUID = 1;

  private final double[][] codeGram;
  private final double[][] codeRows;
  private double objective;

  private PartitionStatistics(int atoms, int width) {
    this.codeGram = new double[atoms][atoms];
    this.codeRows = new double[atoms][width];
  }

  /** Codes a partition's checked rows exactly, a batch at a time. */
  static PartitionStatistics of(Iterator<Vector> rows, SerializedModel serialized) {
    StoredModel model = serialized.model();
    PartitionStatistics total = new PartitionStatistics(model.atoms(), model.basis().columns());
    while (rows.hasNext()) {
      Matrix raw = VectorConversions.matrix(VectorConversions.nextBatch(rows), model.inputWidth());
      Matrix prepared = model.preprocessing().apply(raw, ExecutionContext.SERIAL);
      CodingTask task =
          serialized.exactCoder().task(prepared, GraphMode.REFERENCE, ExecutionContext.SERIAL);
      SparseMatrix codes = Solvers.solve(task, ExecutionContext.SERIAL).codes();
      total.add(
          SufficientStatistics.of(prepared, codes, ExecutionContext.SERIAL),
          Objective.of(task, codes, ExecutionContext.SERIAL) * raw.rows());
    }
    return total;
  }

  /** Adds another partition's sums to these. */
  PartitionStatistics merge(PartitionStatistics other) {
    add(other.sums(), other.objective);
    return this;
  }

  SufficientStatistics sums() {
    return new SufficientStatistics(codeGram, codeRows);
  }

  double objective() {
    return objective;
  }

  private void add(SufficientStatistics sums, double more) {
    add(sums.codeGram(), codeGram);
    add(sums.codeRows(), codeRows);
    objective += more;
  }

  private static void add(double[][] part, double[][] total) {
    for (int k = 0; k < total.length; k++) {
      for (int j = 0; j < total[k].length; j++) {
        total[k][j] += part[k][j];
      }
    }
  }
}
