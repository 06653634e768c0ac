package io.sparsefold.spark;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.learning.PartitionStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterators;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.storage.StorageLevel;

/**
 * Learns a dictionary from rows that no one machine holds. The teacher starts it on a bounded
 * sample, which also fixes the preprocessing, λ, γ and the reference rows. Then executors code all
 * rows and the driver updates the atoms from their sufficient statistics, in turn (Lee et al.
 * 2006).
 */
record DistributedDictionaryLearning(Teacher teacher, int passes, long seed) {
  /** A pass that lowers the objective by less than this share is the last. */
  private static final double MIN_RELATIVE_DECREASE = 2e-4;

  Model learn(Dataset<?> data, String column) {
    JavaRDD<Vector> raw =
        data.select(data.col("`" + column.replace("`", "``") + "`"))
            .javaRDD()
            .map(row -> Columns.read(row, 0));
    List<Vector> first = raw.take(1);
    if (first.isEmpty()) {
      throw new InputException("there is nothing to learn from: the data has no rows");
    }
    int width = first.get(0).size();
    JavaRDD<Vector> rows = checked(raw, width, column).persist(StorageLevel.MEMORY_AND_DISK());
    try {
      boolean whole = rows.count() <= teacher.sample();
      Matrix sample =
          VectorConversions.matrix(
              whole ? rows.collect() : rows.takeSample(false, teacher.sample(), seed), width);
      Model start = teacher.teach(sample, LogListener.INSTANCE);
      return whole ? start : refine(start, rows);
    } finally {
      rows.unpersist(false);
    }
  }

  private static JavaRDD<Vector> checked(JavaRDD<Vector> raw, int width, String column) {
    return raw.mapPartitions(
        rows -> {
          AtomicLong seen = new AtomicLong();
          return StreamSupport.stream(Spliterators.spliteratorUnknownSize(rows, 0), false)
              .map(row -> VectorConversions.checked(row, width, column, seen.getAndIncrement()))
              .iterator();
        });
  }

  private Model refine(Model start, JavaRDD<Vector> rows) {
    Model model = start;
    double before = Double.POSITIVE_INFINITY;
    for (int pass = 1; pass <= passes; pass++) {
      PartitionStatistics total = pass(model, rows);
      LogListener.INSTANCE.notice("pass " + pass + ": the objective sums to " + total.objective());
      model = total.update(model);
      if (total.objective() >= (1 - MIN_RELATIVE_DECREASE) * before) {
        break;
      }
      before = total.objective();
    }
    return model;
  }

  private static PartitionStatistics pass(Model model, JavaRDD<Vector> rows) {
    Broadcast<SerializedModel> serialized =
        JavaSparkContext.fromSparkContext(rows.context()).broadcast(SerializedModel.of(model));
    try {
      return rows.mapPartitions(part -> List.of(statistics(part, serialized.value())).iterator())
          .treeReduce(PartitionStatistics::merge);
    } finally {
      serialized.destroy();
    }
  }

  /** Codes a partition's checked rows, a batch at a time. */
  private static PartitionStatistics statistics(Iterator<Vector> rows, SerializedModel serialized) {
    Model model = serialized.model();
    PartitionStatistics total = new PartitionStatistics(model);
    while (rows.hasNext()) {
      Matrix raw = VectorConversions.matrix(VectorConversions.nextBatch(rows), model.inputWidth());
      total.add(raw, model, serialized.exactCoder(), LogListener.INSTANCE);
    }
    return total;
  }
}
