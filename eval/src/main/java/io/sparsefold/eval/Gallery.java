package io.sparsefold.eval;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Model;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.EnumSet;
import java.util.List;
import java.util.SplittableRandom;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Atoms and reconstructions as grids of small grey pictures. */
record Gallery(EvaluationReport report, Evaluation evaluation, Model model, ImageShape shape) {
  private static final int MAX_PIXELS = 1 << 18;
  private static final int ATOMS = 150;
  private static final int ATOMS_ACROSS = 15;
  private static final int ROWS = 24;
  private static final int ROWS_ACROSS = 12;

  /** One grid, as a PNG in Base64. */
  record Grid(String caption, String png) {}

  /** The most used atoms in the input's own pixels, each with zero as mid-grey. */
  Grid atoms() {
    float[] row = new float[model.inputWidth()];
    row[0] = 1; // Any row with a length will do: it only lends its scale and offset.
    row[row.length / 2] = -1;
    float[] offset = model.reconstruct(row, SparseVector.of(new float[model.atoms()]));
    List<AtomSummary> atoms = report.byUse(CoderKind.TEACHER);
    float[][] pictures = new float[Math.min(affordable(ATOMS), atoms.size())][];
    float[][] ranges = new float[pictures.length][];
    for (int k = 0; k < pictures.length; k++) {
      int[] atom = {atoms.get(k).atom() - 1};
      pictures[k] = model.reconstruct(row, SparseVector.of(model.atoms(), atom, new float[] {1}));
      Kernels.addScaled(-1, offset, pictures[k], row.length);
      float reach = Kernels.largestMagnitude(pictures[k], row.length);
      ranges[k] = new float[] {-reach, reach};
    }
    String caption = "The " + pictures.length + " most used of " + model.atoms() + "; grey is zero";
    return grid(caption, pictures, ranges, ATOMS_ACROSS);
  }

  /** Some rows, and what their codes make of them, on each row's own scale. */
  List<Grid> reconstructions() {
    int[] chosen = Shuffle.sample(evaluation.rows(), affordable(ROWS), new SplittableRandom(0));
    float[][] rows = evaluation.sample.rows().select(chosen).toDense().array();
    List<Grid> grids = new ArrayList<>(List.of(grid("Rows", rows, rows, ROWS_ACROSS)));
    for (CoderKind kind : EnumSet.of(CoderKind.TEACHER, evaluation.comparison.subject())) {
      SparseMatrix codes = evaluation.comparison.codesOf(kind).select(chosen);
      float[][] restored = new float[rows.length][];
      Arrays.setAll(restored, i -> model.reconstruct(rows[i], codes.row(i)));
      String whose = kind == CoderKind.TEACHER ? "true" : "encoder's";
      grids.add(grid("From the " + whose + " codes", restored, rows, ROWS_ACROSS));
    }
    return grids;
  }

  private int affordable(int pictures) {
    return Math.max(1, Math.min(pictures, MAX_PIXELS / model.inputWidth()));
  }

  /** Each picture runs from black at the least value of its range to white at the largest. */
  private Grid grid(String caption, float[][] pictures, float[][] ranges, int across) {
    Dataset data = evaluation.sample.data();
    // MATLAB's rows hold their pictures column after column.
    boolean transposed =
        data.rowShape().size() != 2 && data.files().toString().matches("(?is).*\\.mat[,\\]].*");
    int width = 1 + (transposed ? shape.height() : shape.width());
    int height = 1 + (transposed ? shape.width() : shape.height());
    int down = (pictures.length + across - 1) / across;
    var image = new BufferedImage(across * width, down * height, BufferedImage.TYPE_INT_ARGB);
    for (int p = 0; p < pictures.length; p++) {
      float[] range = ranges[p].clone();
      Arrays.sort(range);
      float span = range[range.length - 1] - range[0];
      for (int j = 0; j < pictures[p].length; j++) {
        int grey = Math.round(255 * (span > 0 ? (pictures[p][j] - range[0]) / span : 0.5f));
        int x = p % across * width + (transposed ? j / shape.width() : j % shape.width());
        int y = p / across * height + (transposed ? j % shape.width() : j / shape.width());
        image.setRGB(x, y, 0xFF000000 | Math.max(0, Math.min(255, grey)) * 0x010101);
      }
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "png", out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Grid(caption, Base64.getEncoder().encodeToString(bytes.toByteArray()));
  }
}
