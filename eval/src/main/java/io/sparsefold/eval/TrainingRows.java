package io.sparsefold.eval;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.ReferenceSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Recognises rows that a model has learned from, so that it is not judged on them. */
final class TrainingRows {

  /** The share of its length by which preparing a row on another processor may change it. */
  private static final double ROUNDING = 2e-6;

  private TrainingRows() {}

  /**
   * The places in a sample of the rows that are training rows.
   *
   * @param data what the sample was drawn from
   */
  static BitSet among(Model model, Dataset data, Sample sample, ExecutionContext context) {
    BitSet found = new BitSet();
    ReferenceSet reference = model.reference();
    if (reference != null) {
      Matrix prepared = model.preprocessing().apply(sample.rows(), context);
      NeighborIndex index = NeighborIndex.exact(reference.rows(), context);
      float[][] distances = index.search(prepared, 1, context.quiet()).squaredDistances();
      IntStream.range(0, distances.length)
          .filter(i -> distances[i][0] <= ROUNDING * ROUNDING * Kernels.squaredLength(prepared, i))
          .forEach(found::set);
    }
    if (!Boolean.FALSE.equals(model.provenance().settings().get("learn_dictionary"))) {
      markDrawn(model.provenance(), data, sample, found);
    }
    model
        .encoderInfo()
        .flatMap(EncoderInfo::provenance)
        .ifPresent(encoder -> markDrawn(encoder, data, sample, found));
    return found;
  }

  /** Without the rows, only their whole set is known: by the hash of what its seed drew from it. */
  private static void markDrawn(Provenance source, Dataset data, Sample sample, BitSet found) {
    Object limit = source.settings().getOrDefault("sample", (long) Sample.DEFAULT_SIZE);
    if (sample.total() == source.rows()
        || (sample.total() > source.rows() && limit.equals((long) source.rows()))) {
      Sample drawn =
          sample.isWhole() && sample.total() == source.rows()
              ? sample
              : Sample.of(data, source.rows(), source.seed());
      if (Provenances.hash(drawn.rows()).equals(source.dataHash())) {
        IntStream.range(0, sample.positions().length)
            .filter(i -> Arrays.binarySearch(drawn.positions(), sample.positions()[i]) >= 0)
            .forEach(found::set);
      }
    }
  }
}
