package io.sparsefold.spark;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.Scan;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.learning.PartitionStatistics;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.api.java.function.Function3;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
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

  /** The rows that are kept for each atom, to see whether it copies one. */
  private static final int NEAR = 12;

  Model learn(Dataset<?> data, String column) {
    JavaRDD<Row> raw = data.select(data.col("`" + column.replace("`", "``") + "`")).javaRDD();
    List<Row> first = raw.take(1);
    if (first.isEmpty()) {
      throw new InputException("there is nothing to learn from: the data has no rows");
    }
    int width = Columns.read(first.get(0), 0).size();
    JavaRDD<Vector> rows =
        raw.mapPartitions(
                part ->
                    VectorConversions.batches(part)
                        .flatMap(List::stream)
                        .map(VectorConversions.reader(column, 0, width))
                        .iterator())
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      boolean whole = rows.count() <= teacher.sample();
      List<Vector> sample = whole ? rows.collect() : sample(rows);
      Matrix drawn = VectorConversions.matrix(sample, width);
      var table =
          io.sparsefold.core.Dataset.of(drawn, Columns.names(data.schema(), column), List.of());
      Model start = teacher.fit(table, LogListener.INSTANCE).model();
      return whole || passes == 0 ? start : withoutCopies(refine(start, rows), rows, sample);
    } finally {
      rows.unpersist(false);
    }
  }

  /** In the data's order, by which the teacher knows a column that numbers the rows. */
  private List<Vector> sample(JavaRDD<Vector> rows) {
    return rows.zipWithIndex().takeSample(false, teacher.sample(), seed).stream()
        .sorted(Comparator.comparing(drawn -> drawn._2()))
        .map(drawn -> drawn._1())
        .toList();
  }

  /**
   * The passes may have fitted an atom to one row anywhere, so the rows nearest each are fetched.
   */
  private Model withoutCopies(Model model, JavaRDD<Vector> rows, List<Vector> sample) {
    Function2<Iterator<Vector>, SerializedModel, List<Vector>> ofPart =
        (part, m) ->
            VectorConversions.batches(part).reduce(List.of(), (a, b) -> nearAtoms(a, b, m));
    List<Vector> near = new ArrayList<>(sample);
    near.addAll(aggregate(model, rows, ofPart, DistributedDictionaryLearning::nearAtoms));
    Matrix raw = VectorConversions.matrix(near, model.inputWidth());
    boolean replaces = !teacher.settings().containsKey("atoms");
    return PartitionStatistics.withoutCopies(model, raw, replaces, LogListener.INSTANCE);
  }

  /**
   * Those of two lists of rows that are among the nearest to some atom, as directions of either
   * sign.
   */
  private static List<Vector> nearAtoms(
      List<Vector> one, List<Vector> other, SerializedModel shared) {
    Model model = shared.model();
    List<Vector> all = Stream.concat(one.stream(), other.stream()).distinct().toList();
    Matrix raw = VectorConversions.matrix(all, model.inputWidth());
    Matrix unit = model.preprocessing().then(new UnitLength()).apply(raw, ExecutionContext.SERIAL);
    DenseMatrix cosines = PackedMatrix.transposeOf(model.dictionaryMatrix()).product(unit);
    BitSet kept = new BitSet();
    float[] remoteness = new float[all.size()];
    for (int atom = 0; atom < model.atoms(); atom++) {
      for (int i = 0; i < remoteness.length; i++) {
        remoteness[i] = -Math.abs(cosines.row(i)[atom]);
      }
      float limit = Scan.lastOfSmallest(remoteness, remoteness.length, new float[NEAR]);
      IntStream.range(0, remoteness.length)
          .filter(i -> remoteness[i] <= limit)
          .limit(2 * NEAR)
          .forEach(kept::set);
    }
    return kept.stream().mapToObj(all::get).toList();
  }

  private Model refine(Model start, JavaRDD<Vector> rows) {
    Model model = start;
    double before = Double.POSITIVE_INFINITY;
    for (int pass = 1; pass <= passes; pass++) {
      PartitionStatistics total =
          aggregate(
              model, rows, DistributedDictionaryLearning::statistics, (a, b, m) -> a.merge(b));
      LogListener.INSTANCE.notice("pass " + pass + ": the objective sums to " + total.objective());
      model = total.update(model);
      if (total.objective() >= (1 - MIN_RELATIVE_DECREASE) * before) {
        break;
      }
      before = total.objective();
    }
    return model;
  }

  /** Broadcasts a model, sums up each partition with it, and merges the sums in a tree. */
  private static <T> T aggregate(
      Model model,
      JavaRDD<Vector> rows,
      Function2<Iterator<Vector>, SerializedModel, T> sum,
      Function3<T, T, SerializedModel, T> merge) {
    Broadcast<SerializedModel> shared =
        JavaSparkContext.fromSparkContext(rows.context()).broadcast(SerializedModel.of(model));
    try {
      return rows.mapPartitions(part -> List.of(sum.call(part, shared.value())).iterator())
          .treeReduce((one, other) -> merge.call(one, other, shared.value()));
    } finally {
      shared.destroy();
    }
  }

  /** Codes a partition's checked rows, a batch at a time. */
  private static PartitionStatistics statistics(Iterator<Vector> rows, SerializedModel serialized) {
    Model model = serialized.model();
    PartitionStatistics total = new PartitionStatistics(model);
    VectorConversions.batches(rows)
        .map(batch -> VectorConversions.matrix(batch, model.inputWidth()))
        .forEach(raw -> total.add(raw, model, serialized.exactCoder(), LogListener.INSTANCE));
    return total;
  }
}
