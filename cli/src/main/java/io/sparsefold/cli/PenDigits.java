package io.sparsefold.cli;

import io.sparsefold.core.DenseMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Draws digits as a pen would: along smooth strokes, with a shaky hand, a slant and a nib of its
 * own for each. Pixels run from 0 (paper) to 255 (ink), row by row.
 */
final class PenDigits {
  /** The pixels along an image's side. */
  static final int SIDE = 20;

  private static final int STEPS_BETWEEN_POINTS = 5;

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

  private record Point(double x, double y) {}

  /** How one writer's digit is placed on the page: sizes in pixels, the slant as a slope. */
  private record Hand(double width, double height, double slant, double tilt, Point centre) {
    static Hand random(SplittableRandom random) {
      return new Hand(
          random.nextDouble(8, 12),
          random.nextDouble(13.5, 15.5),
          0.08 + 0.12 * random.nextGaussian(),
          0.07 * random.nextGaussian(),
          new Point(
              SIDE / 2.0 + 0.35 * random.nextGaussian(), SIDE / 2.0 + 0.3 * random.nextGaussian()));
    }

    Point place(double across, double down) {
      double x = (across - 0.5) * width;
      double y = (down - 0.5) * height;
      return new Point(centre.x() + x - slant * y, centre.y() + y + tilt * x);
    }
  }

  private PenDigits() {}

  /** The digit in a row. */
  static int label(int row) {
    return row % STYLES.length;
  }

  /** One image to a row. */
  static DenseMatrix draw(int rows, SplittableRandom random) {
    float[][] images = new float[rows][];
    Arrays.setAll(images, row -> image(label(row), random));
    return DenseMatrix.of(images, SIDE * SIDE);
  }

  private static float[] image(int digit, SplittableRandom random) {
    Hand hand = Hand.random(random);
    double nib = random.nextDouble(0.8, 1.4);
    Point[] shaken = new Point[100]; // Strokes that share a point still meet.
    float[] image = new float[SIDE * SIDE];
    for (String stroke : STYLES[digit][random.nextInt(STYLES[digit].length)].split(", ", -1)) {
      List<Point> points = new ArrayList<>();
      for (String figures : stroke.split(" ", -1)) {
        int at = Integer.parseInt(figures);
        if (shaken[at] == null) {
          int across = at / 10;
          shaken[at] =
              hand.place(
                  across / 9.0 + 0.04 * random.nextGaussian(),
                  at % 10 / 9.0 + 0.025 * random.nextGaussian());
        }
        points.add(shaken[at]);
      }
      List<Point> curve = curve(points);
      for (int i = 1; i < curve.size(); i++) {
        ink(image, curve.get(i - 1), curve.get(i), nib);
      }
    }
    return image;
  }

  /** The Catmull–Rom spline through the points. */
  private static List<Point> curve(List<Point> points) {
    List<Point> curve = new ArrayList<>();
    int last = points.size() - 1;
    for (int i = 0; i < last; i++) {
      Point before = points.get(Math.max(0, i - 1));
      Point from = points.get(i);
      Point to = points.get(i + 1);
      Point after = points.get(Math.min(last, i + 2));
      for (int step = 0; step < STEPS_BETWEEN_POINTS; step++) {
        double t = (double) step / STEPS_BETWEEN_POINTS;
        curve.add(
            new Point(
                spline(before.x(), from.x(), to.x(), after.x(), t),
                spline(before.y(), from.y(), to.y(), after.y(), t)));
      }
    }
    curve.add(points.get(last));
    return curve;
  }

  private static double spline(double a, double b, double c, double d, double t) {
    return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  }

  /** Inks the pixels within the nib's radius of a segment, with a soft edge. */
  private static void ink(float[] image, Point from, Point to, double nib) {
    double dx = to.x() - from.x();
    double dy = to.y() - from.y();
    double squaredLength = Math.max(dx * dx + dy * dy, 1e-12);
    int top = (int) Math.max(0, Math.min(from.y(), to.y()) - nib - 2);
    int bottom = (int) Math.min(SIDE, Math.max(from.y(), to.y()) + nib + 2);
    for (int row = top; row < bottom; row++) {
      for (int column = 0; column < SIDE; column++) {
        double x = column + 0.5 - from.x();
        double y = row + 0.5 - from.y();
        double along = Math.max(0, Math.min(1, (x * dx + y * dy) / squaredLength));
        x -= along * dx;
        y -= along * dy;
        double cover = Math.min(1, 0.5 + (nib - Math.sqrt(x * x + y * y)) / 1.4);
        image[row * SIDE + column] =
            Math.max(image[row * SIDE + column], (float) Math.rint(255 * cover) + 0f);
      }
    }
  }
}
