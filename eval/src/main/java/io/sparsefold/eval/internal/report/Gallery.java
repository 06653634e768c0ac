package io.sparsefold.eval.internal.report;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.eval.CoderKind;
import io.sparsefold.eval.internal.metrics.ModelEvaluation;
import io.sparsefold.eval.internal.page.ImageGrid;
import io.sparsefold.models.Model;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Atoms and reconstructions as pictures.
 *
 * @param transposed whether a row holds its picture column after column, as MATLAB's do
 */
record Gallery(ModelEvaluation evaluation, ImageShape shape, boolean transposed) {
  private static final int MAX_PIXELS = 1 << 18;
  private static final int ATOMS = 150;
  private static final int ATOMS_ACROSS = 15;
  private static final int ROWS = 24;
  private static final int ROWS_ACROSS = 12;

  /** The most used atoms in the input's own pixels, each with zero as mid-grey. */
  ImageGrid atoms(int[] byUse) {
    Model model = evaluation.model();
    float[] row = new float[model.inputWidth()];
    row[0] = 1; // Any row with a length will do: it only lends its scale and offset.
    row[row.length / 2] = -1;
    float[] offset = model.reconstruct(row, SparseVector.of(new float[model.atoms()]));
    List<float[]> pictures = new ArrayList<>();
    for (int atom : IntStream.of(byUse).limit(affordable(ATOMS)).toArray()) {
      SparseVector alone = SparseVector.of(model.atoms(), new int[] {atom}, new float[] {1});
      float[] picture = model.reconstruct(row, alone);
      for (int j = 0; j < picture.length; j++) {
        picture[j] -= offset[j];
      }
      DoubleSummaryStatistics range = range(picture);
      double reach = Math.max(range.getMax(), -range.getMin());
      pictures.add(shaded(picture, -reach, reach));
    }
    String caption = "The " + pictures.size() + " most used of " + model.atoms() + "; grey is zero";
    return figure("Atoms").grid(caption, pictures, ATOMS_ACROSS);
  }

  /** Some rows, and what their codes make of them, on each row's own scale. */
  ImageGrid reconstructions() {
    Matrix raw = evaluation.raw();
    int count = Math.min(affordable(ROWS), raw.rows());
    int[] chosen = Shuffle.sample(raw.rows(), count, new SplittableRandom(0));
    List<float[]> rows = List.of(raw.select(chosen).toDense().array());
    ImageGrid figure = figure("Reconstructions");
    figure.grid("Rows", rows.stream().map(row -> shadedLike(row, row)).toList(), ROWS_ACROSS);
    for (CoderKind kind : List.of(CoderKind.TEACHER, CoderKind.ENCODER)) {
      if (evaluation.comparison().codes().containsKey(kind)) {
        SparseMatrix codes = evaluation.comparison().codesOf(kind).select(chosen);
        List<float[]> restored = new ArrayList<>();
        for (int i = 0; i < count; i++) {
          restored.add(
              shadedLike(evaluation.model().reconstruct(rows.get(i), codes.row(i)), rows.get(i)));
        }
        String whose = kind == CoderKind.TEACHER ? "true codes" : "encoder's codes";
        figure.grid("From the " + whose, restored, ROWS_ACROSS);
      }
    }
    return figure;
  }

  private ImageGrid figure(String title) {
    return transposed
        ? new ImageGrid(title, shape.height(), shape.width())
        : new ImageGrid(title, shape.width(), shape.height());
  }

  private int affordable(int pictures) {
    return Math.max(1, Math.min(pictures, MAX_PIXELS / evaluation.raw().columns()));
  }

  private float[] shadedLike(float[] picture, float[] original) {
    DoubleSummaryStatistics range = range(original);
    return shaded(picture, range.getMin(), range.getMax());
  }

  private float[] shaded(float[] picture, double black, double white) {
    float[] shades = new float[picture.length];
    for (int j = 0; j < picture.length; j++) {
      int at = transposed ? j % shape.width() * shape.height() + j / shape.width() : j;
      shades[at] = white > black ? (float) ((picture[j] - black) / (white - black)) : 0.5f;
    }
    return shades;
  }

  private static DoubleSummaryStatistics range(float[] values) {
    return IntStream.range(0, values.length).mapToDouble(j -> values[j]).summaryStatistics();
  }
}
