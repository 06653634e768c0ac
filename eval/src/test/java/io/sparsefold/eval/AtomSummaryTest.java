package io.sparsefold.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.eval.AtomSummary.Activation;
import io.sparsefold.models.Method;
import io.sparsefold.testkit.Synthetic;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AtomSummaryTest {
  @Test
  void anAtomListsItsLargestValuesOfEachSign() {
    float[][] codes = {{1, 0}, {-2, 0}, {7, 0}, {3, 0}, {0, 0}, {4, 0}, {5, 0}, {6, 0}, {-9, 0}};
    int[] positions = IntStream.range(0, 9).map(i -> 10 * i).toArray();
    List<AtomSummary> atoms =
        AtomSummary.of(
            Method.LASSO,
            DenseMatrix.of(codes).toSparse(),
            positions,
            List.of("a", "b", "c", "d", "e", "f", "g", "h", "i"));
    assertThat(atoms.get(0).rows()).isEqualTo(8);
    assertThat(atoms.get(0).strongest())
        .extracting(Activation::id)
        .containsExactly("c", "h", "g", "f", "d", "i", "b");
    assertThat(atoms.get(0).strongest().get(0)).isEqualTo(new Activation(21, "c", 7));
    assertThat(atoms.get(1)).isEqualTo(new AtomSummary(2, 0, List.of()));
  }

  @Test
  void rowsThatAreTheirOwnCodesKeepEveryNeighborAndUnrelatedCodesKeepThemByChance() {
    DenseMatrix rows = Synthetic.unit(501, 8, 1);
    assertThat(recall(rows, rows)).isCloseTo(1, within(1e-3));
    assertThat(recall(rows, Synthetic.unit(501, 8, 2))).isCloseTo(10.0 / 500, within(0.01));
    assertThat(recall(rows, DenseMatrix.of(new float[501][8]))).isZero();
  }

  private static double recall(DenseMatrix rows, DenseMatrix codes) {
    return Evaluation.neighborRecall(rows, codes.toSparse(), 0, ExecutionContext.SERIAL);
  }
}
