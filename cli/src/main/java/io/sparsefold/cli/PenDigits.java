package io.sparsefold.cli;

import io.sparsefold.core.DenseMatrix;
import java.awt.BasicStroke;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.geom.Path2D;
import java.awt.image.BufferedImage;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Draws digits as a pen would: along smooth strokes, with a shaky hand, a slant and a nib of its
 * own for each. Pixels run from 0 (paper) to 255 (ink), row by row.
 */
final class PenDigits {
  /** The pixels along an image's side. */
  static final int SIDE = 20;

  /**
   * The ways to write each digit. A point is two figures, x and y from the top left, in ninths of
   * the digit's box. The pen curves through the points, and a comma starts a new stroke.
   */
  private static final String[][] STYLES = {
    {"40 12 05 18 49 88 95 82 50 31", "60 21 05 18 39 77 84 71 40"},
    {"50 54 49", "32 41 60, 60 54 59"},
    {"12 30 70 82 65 37 09, 09 59 99", "12 40 71 74 48 19 07 36 68 99"},
    {"11 40 71 72 34, 34 75 87 59 08", "10 40 80, 80 62 34, 34 74 87 59 18"},
    {"20 13 05, 05 55 95, 70 74 69", "60 33 06, 06 56 96, 60 65 69"},
    {"90 50 20, 20 22 14, 14 53 85 78 49 08", "80 50 21 14 54 86 68 39 07"},
    {"70 32 15 18 49 78 86 54 26", "60 33 17 39 78 76 45 17"},
    {"00 40 90, 90 64 39", "12 10, 10 50 80, 80 65 59"},
    {"71 40 11 23 65 87 59 18 26 63 71", "80 40 22 44 77 49 17 44 81"},
    {"81 50 11 13 44 82, 81 75 69", "81 50 11 13 44 82, 81 85 68 29"}
  };

  private PenDigits() {}

  /** The digit in a row. */
  static int label(int row) {
    return row % STYLES.length;
  }

  /** One image to a row. */
  static DenseMatrix draw(int rows, SplittableRandom random) {
    return DenseMatrix.of(rows, SIDE * SIDE, row -> image(label(row), random));
  }

  private static float[] image(int digit, SplittableRandom random) {
    double[][] shaken = new double[100][]; // Strokes that share a point still meet.
    Arrays.setAll(
        shaken,
        at ->
            new double[] {
              Math.floorDiv(at, 10) / 9.0 + random.nextGaussian(0, 0.04),
              at % 10 / 9.0 + random.nextGaussian(0, 0.025)
            });
    Path2D path = new Path2D.Double();
    for (String stroke : STYLES[digit][random.nextInt(STYLES[digit].length)].split(", ", -1)) {
      curve(Stream.of(stroke.split(" ")).map(at -> shaken[Integer.parseInt(at)]).toList(), path);
    }
    BufferedImage page = new BufferedImage(SIDE, SIDE, BufferedImage.TYPE_BYTE_GRAY);
    Graphics2D pen = page.createGraphics();
    pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    pen.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    float nib = random.nextFloat(1.6f, 2.8f);
    pen.setStroke(new BasicStroke(nib, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    pen.draw(hand(random).createTransformedShape(path));
    pen.dispose();
    return page.getRaster().getPixels(0, 0, SIDE, SIDE, new float[SIDE * SIDE]);
  }

  /**
   * How one writer places a digit's box on the page: its centre, slant, tilt and size in pixels.
   */
  private static AffineTransform hand(SplittableRandom random) {
    AffineTransform hand = new AffineTransform();
    hand.translate(random.nextGaussian(SIDE / 2.0, 0.35), random.nextGaussian(SIDE / 2.0, 0.3));
    hand.shear(random.nextGaussian(-0.08, 0.12), random.nextGaussian(0, 0.07));
    hand.scale(random.nextDouble(8, 12), random.nextDouble(13.5, 15.5));
    hand.translate(-0.5, -0.5);
    return hand;
  }

  /** Adds the Catmull–Rom spline through the points. */
  private static void curve(List<double[]> points, Path2D path) {
    path.moveTo(points.get(0)[0], points.get(0)[1]);
    for (int i = 1; i < points.size(); i++) {
      double[] before = points.get(Math.max(0, i - 2));
      double[] from = points.get(i - 1);
      double[] to = points.get(i);
      double[] after = points.get(Math.min(points.size() - 1, i + 1));
      double[] out = {from[0] + (to[0] - before[0]) / 6, from[1] + (to[1] - before[1]) / 6};
      double[] in = {to[0] - (after[0] - from[0]) / 6, to[1] - (after[1] - from[1]) / 6};
      path.curveTo(out[0], out[1], in[0], in[1], to[0], to[1]);
    }
  }
}
