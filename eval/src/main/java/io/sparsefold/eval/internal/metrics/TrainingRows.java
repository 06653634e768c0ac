package io.sparsefold.eval.internal.metrics;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.ReferenceSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Recognises rows that a model has learned from. */
final class TrainingRows {
  private TrainingRows() {}

  /** How many there are. A model that stores no rows can only recognise its whole set. */
  static int among(Model model, Matrix raw, Matrix prepared) {
    ReferenceSet reference = model.reference();
    if (reference == null) {
      Provenance provenance = model.provenance();
      boolean same =
          provenance.rows() == raw.rows() && provenance.dataHash().equals(Provenances.hash(raw));
      return same ? raw.rows() : 0;
    }
    Set<Long> known =
        IntStream.range(0, reference.rows().rows())
            .mapToObj(i -> fingerprint(reference.rows(), i))
            .collect(Collectors.toSet());
    return (int)
        IntStream.range(0, raw.rows())
            .filter(i -> known.contains(fingerprint(prepared, i)))
            .count();
  }

  /** The same for a dense row and its sparse form. */
  private static long fingerprint(Matrix rows, int i) {
    SparseVector row =
        rows instanceof SparseMatrix sparse
            ? sparse.row(i)
            : SparseVector.of(rows.toDense().row(i));
    long hash = 0;
    for (int e = 0; e < row.nonzeros(); e++) {
      int bits = Float.floatToIntBits(row.values()[e]);
      hash = (hash * 31 + row.indices()[e]) * 0x9E3779B97F4A7C15L + bits;
    }
    return hash;
  }
}
