package io.sparsefold.eval.internal.metrics;

import io.sparsefold.models.internal.Provenances;
import java.util.Arrays;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.Random;
import io.sparsefold.core.SparseVector;
import java.util.TreeMap;
import java.util.NavigableMap;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.Matrix;
import java.util.BitSet;
import io.sparsefold.models.Model;
import java.util.stream.IntStream;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.EncoderInfo;
/** Recognises rows that a model has learned from, so that it is not judged on them. */
public final class TrainingRows {
  /** Rows are compared by their inner products with so many random directions. */
  private static final int DIRECTIONS = 4;

  /** The share of its length by which preparing a row on another processor may change it. */
  private static final double ROUNDING = 2e-6;

  private TrainingRows() {}

  /**
   * The places in a sample of the rows that are training rows.
   *
   * @param data what the sample was drawn from
   */
  public static BitSet among(Model model, Dataset data, Sample sample, ExecutionContext context) {
    BitSet found = new BitSet();
    ReferenceSet reference = model.reference();
    if (reference != null) { markStored(reference.rows(), model.preprocessing().apply(sample.rows(), context), found); }
    if (!Boolean.FALSE.equals(model.provenance().settings().get("learn_dictionary"))) { markDrawn(model.provenance(), data, sample, found); }
    model.encoderInfo().flatMap(EncoderInfo::provenance).ifPresent(encoder -> markDrawn(encoder, data, sample, found));
    return found;
  }

  /** Without the rows, only their whole set is known: by the hash of what its seed drew from it. */
  private static void markDrawn(Provenance source, Dataset data, Sample sample, BitSet found) {
    Object limit = source.settings().getOrDefault("sample", (long) Sample.DEFAULT_SIZE);
    if (sample.total() == source.rows() || (sample.total() > source.rows() && limit.equals((long) source.rows()))) {
      Sample drawn = sample.isWhole() && sample.total() == source.rows() ? sample : Sample.of(data, source.rows(), source.seed());
      if (Provenances.hash(drawn.rows()).equals(source.dataHash())) {
        IntStream.range(0, sample.positions().length).filter(i -> Arrays.binarySearch(drawn.positions(), sample.positions()[i]) >= 0).forEach(found::set);
      }
    }
  }

  private static void markStored(Matrix stored, Matrix prepared, BitSet found) {
    double[] directions = new Random(0).doubles((long) DIRECTIONS * stored.columns(), -1, 1).toArray();
    NavigableMap<Double, double[]> known = new TreeMap<>();
    IntStream.range(0, stored.rows()).mapToObj(i -> sketch(stored, i, directions)).forEach(sketch -> known.put(sketch[0], sketch));
    for (int i = 0; i < prepared.rows(); i++) {
      double[] own = sketch(prepared, i, directions);
      double slack = ROUNDING * own[DIRECTIONS];
      if (known.subMap(own[0] - slack, true, own[0] + slack, true).values().stream().anyMatch(other -> IntStream.range(0, DIRECTIONS).allMatch(k -> Math.abs(own[k] - other[k]) <= slack))) { found.set(i); }
    }
  }

  /** A row's inner products with the directions, and then its length. */
  private static double[] sketch(Matrix rows, int i, double[] directions) {
    SparseVector row = rows.slice(i, i + 1).toSparse().row(0);
    double[] sketch = new double[DIRECTIONS + 1];
    for (int e = 0; e < row.nonzeros(); e++) {
      for (int k = 0; k < DIRECTIONS; k++) { sketch[k] += row.values()[e] * directions[DIRECTIONS * row.indices()[e] + k]; }
    }
    sketch[DIRECTIONS] = Math.sqrt(row.dot(row));
    return sketch;
  }
}
