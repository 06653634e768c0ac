package io.sparsefold.eval.internal.page;

import static io.sparsefold.eval.internal.page.Markup.format;
import static io.sparsefold.eval.internal.page.Markup.number;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A chart of lines and points, drawn as SVG. A point that its axes cannot show (one that is not
 * finite, or not positive on a logarithmic axis) is left out.
 */
public final class Chart extends PageElement {
  private static final int WIDTH = 520;
  private static final int HEIGHT = 320;
  private static final int LEFT = 62;
  private static final int RIGHT = WIDTH - 16;
  private static final int TOP = 12;
  private static final int BOTTOM = HEIGHT - 44;
  private static final int COLOURS = 12;
  private static final int MAX_MARKERS = 24;

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final List<Series> series = new ArrayList<>();
  private boolean logX;
  private boolean logY;

  /** A point, with a few characters to write beside it, or none. */
  public record Point(double x, double y, String note) {}

  private record Series(String name, List<Point> points, boolean rule) {}

  /** Starts a chart with linear axes. */
  public Chart(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** Makes the horizontal axis logarithmic. */
  public Chart logX() {
    logX = true;
    return this;
  }

  /** Makes the vertical axis logarithmic. */
  public Chart logY() {
    logY = true;
    return this;
  }

  /** Adds a line through points in the given order. */
  public Chart line(String name, double[] x, double[] y) {
    return line(name, points(x, y));
  }

  /** Adds a line through points that may carry notes. */
  public Chart line(String name, List<Point> points) {
    series.add(new Series(name, List.copyOf(points), false));
    return this;
  }

  /** Adds a dashed vertical line. */
  public Chart rule(String name, double x) {
    series.add(new Series(name, List.of(new Point(x, 1, "")), true));
    return this;
  }

  @Override
  String html() {
    ChartAxis across = ChartAxis.covering(extent(Point::x, true), logX);
    ChartAxis up = ChartAxis.covering(extent(Point::y, false), logY);
    StringBuilder out = new StringBuilder();
    out.append(format("<figure><figcaption>%s</figcaption>", title));
    out.append(
        format("<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">", WIDTH, HEIGHT, title));
    drawAxes(across, up, out);
    for (int s = 0; s < series.size(); s++) {
      Series one = series.get(s);
      List<Point> points = one.points.stream().filter(this::showable).toList();
      out.append(format("<g class=\"s%d\">", s % COLOURS));
      if (one.rule) {
        points.forEach(
            point ->
                out.append(
                    format(
                        "<path class=\"rule\" d=\"M%.1f %dV%d\"/>",
                        x(across, point.x), TOP, BOTTOM)));
      } else {
        drawLine(one.name, points, across, up, out);
      }
      out.append("</g>\n");
    }
    out.append("</svg><div class=\"legend\">");
    for (int s = 0; series.size() > 1 && s < series.size(); s++) {
      out.append(format("<span><i class=\"s%d\"></i>%s</span>", s % COLOURS, series.get(s).name));
    }
    return out.append("</div></figure>\n").toString();
  }

  private void drawAxes(ChartAxis across, ChartAxis up, StringBuilder out) {
    String grid = "<path class=\"grid\" d=\"M%.1f %.1f%s%d\"/>";
    String label = "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>";
    for (double tick : across.ticks()) {
      out.append(format(grid, x(across, tick), (double) TOP, "V", BOTTOM));
      out.append(format(label, x(across, tick), BOTTOM + 16.0, "middle", number(tick)));
    }
    for (double tick : up.ticks()) {
      out.append(format(grid, (double) LEFT, y(up, tick), "H", RIGHT));
      out.append(format(label, LEFT - 6.0, y(up, tick) + 4, "end", number(tick)));
    }
    out.append(format("<path class=\"axis\" d=\"M%d %dV%dH%d\"/>", LEFT, TOP, BOTTOM, RIGHT));
    out.append(format(label, (LEFT + RIGHT) / 2.0, HEIGHT - 6.0, "middle", xLabel));
    out.append("<g transform=\"rotate(-90)\">");
    out.append(format(label, -(TOP + BOTTOM) / 2.0, 12.0, "middle", yLabel)).append("</g>\n");
  }

  private static void drawLine(
      String name, List<Point> points, ChartAxis across, ChartAxis up, StringBuilder out) {
    out.append("<polyline points=\"");
    points.forEach(point -> out.append(format("%.1f,%.1f ", x(across, point.x), y(up, point.y))));
    out.append(format("\"><title>%s</title></polyline>", name));
    double noteX = Double.NEGATIVE_INFINITY;
    double noteY = 0;
    for (Point point : points.size() <= MAX_MARKERS ? points : List.<Point>of()) {
      double x = x(across, point.x);
      double y = y(up, point.y);
      out.append(
          format(
              "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\"><title>%s %s: %s, %s</title></circle>",
              x, y, name, point.note, number(point.x), number(point.y)));
      if (!point.note.isEmpty() && Math.hypot(x - noteX, y - noteY) > 14) {
        out.append(format("<text x=\"%.1f\" y=\"%.1f\">%s</text>", x + 5, y - 5, point.note));
        noteX = x;
        noteY = y;
      }
    }
  }

  /** The values that an axis must cover. A rule has no height. */
  private double[] extent(ToDoubleFunction<Point> coordinate, boolean withRules) {
    return series.stream()
        .filter(one -> withRules || !one.rule)
        .flatMap(one -> one.points.stream())
        .filter(this::showable)
        .mapToDouble(coordinate)
        .toArray();
  }

  private boolean showable(Point point) {
    return Double.isFinite(point.x + point.y) && (!logX || point.x > 0) && (!logY || point.y > 0);
  }

  private static List<Point> points(double[] x, double[] y) {
    return IntStream.range(0, x.length).mapToObj(i -> new Point(x[i], y[i], "")).toList();
  }

  private static double x(ChartAxis across, double value) {
    return LEFT + (RIGHT - LEFT) * across.place(value);
  }

  private static double y(ChartAxis up, double value) {
    return BOTTOM - (BOTTOM - TOP) * up.place(value);
  }
}
