package io.sparsefold.eval.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A chart of lines and points, drawn as SVG. A point that its axes cannot show (one that is not
 * finite, or not positive on a logarithmic axis) is left out.
 */
public final class Chart {
  // The size of the area between the axes, which the template knows too.
  private static final int WIDTH = 442;
  private static final int HEIGHT = 264;

  private static final int COLOURS = 12;
  private static final int MAX_MARKERS = 24;

  final String title;
  final String xLabel;
  final String yLabel;
  private final List<Series> series = new ArrayList<>();
  private boolean logX;
  private boolean logY;

  /** A point, with a few characters to write beside it, or none. */
  public record Point(double x, double y, String note) {}

  record Series(String name, List<Point> points, boolean rule) {}

  /** A point at its place in the drawing. */
  record Mark(double left, double top, Point point) {}

  record Line(Series series, int colour, List<Mark> marks, boolean marked) {}

  record Drawing(List<Mark> across, List<Mark> up, List<Line> lines, boolean legend) {}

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

  /** Adds a line through values at the whole numbers from {@code first} on. */
  public Chart line(String name, int first, DoubleStream values) {
    double[] y = values.toArray();
    return line(
        name, IntStream.range(0, y.length).mapToObj(i -> new Point(first + i, y[i], "")).toList());
  }

  /** Adds a line through points in the given order. */
  public Chart line(String name, List<Point> points) {
    series.add(new Series(name, List.copyOf(points), false));
    return this;
  }

  /** Adds a dashed vertical line. */
  public Chart rule(String name, double x) {
    series.add(new Series(name, List.of(new Point(x, 1, "")), true));
    return this;
  }

  /** The chart as an HTML element. */
  public String html() {
    return Page.html(this);
  }

  /** Lays the chart out, for its template. A rule has no height that an axis must cover. */
  Drawing drawing() {
    Stream<Point> all = series.stream().flatMap(this::shown);
    Stream<Point> high = series.stream().filter(one -> !one.rule).flatMap(this::shown);
    ChartAxis x = ChartAxis.covering(all.mapToDouble(Point::x).toArray(), logX);
    ChartAxis y = ChartAxis.covering(high.mapToDouble(Point::y).toArray(), logY);
    List<Line> lines = new ArrayList<>();
    for (Series one : series) {
      List<Mark> marks = marks(shown(one), x, y);
      lines.add(
          new Line(one, lines.size() % COLOURS, marks, !one.rule && marks.size() <= MAX_MARKERS));
    }
    return new Drawing(
        marks(DoubleStream.of(x.ticks()).mapToObj(tick -> new Point(tick, y.low(), "")), x, y),
        marks(DoubleStream.of(y.ticks()).mapToObj(tick -> new Point(x.low(), tick, "")), x, y),
        lines,
        lines.size() > 1);
  }

  private Stream<Point> shown(Series one) {
    return one.points.stream()
        .filter(p -> Double.isFinite(p.x + p.y) && (!logX || p.x > 0) && (!logY || p.y > 0));
  }

  private static List<Mark> marks(Stream<Point> points, ChartAxis x, ChartAxis y) {
    return points.map(p -> new Mark(WIDTH * x.place(p.x), HEIGHT * (1 - y.place(p.y)), p)).toList();
  }
}
