package io.sparsefold.eval.internal.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class PageTest {
  @Test
  void everyStringStaysText() {
    String text = "<q a=\"1\">R&D %s</q>";
    String html =
        new Page(text, text)
            .verdict(true, text, List.of(text))
            .tiles(List.of(new Page.Tile(text, text)))
            .section(text)
            .paragraph(text)
            .warning(text)
            .table(List.of(text), List.of(List.of(text)))
            .figures(
                new Chart(text, text, text)
                    .line(text, List.of(new Chart.Point(1, 1, text)))
                    .line(text, List.of()),
                new ImageGrid(text, 1, 1).grid(text, List.of(new float[1]), 1))
            .html();
    assertThat(html)
        .contains("&lt;q a=&quot;1&quot;&gt;R&amp;D %s&lt;/q&gt;")
        .doesNotContain("<q", "a=\"1\"", "<script", "https:", "http:");
  }

  @Test
  void pointsThatCannotBeDrawnAreLeftOut() {
    double[] values = {0, -1, Double.NaN, Double.POSITIVE_INFINITY, 2};
    String html = new Chart("", "", "").logX().logY().line("", values, values).html();
    assertThat(html).containsOnlyOnce("<circle").doesNotContain("NaN", "Infinity");
  }

  @Test
  void numbersAreShort() {
    assertThat(DoubleStream.of(0, 0.012345, 12345.6, 1e-6, 2.5e-12, 1e10).mapToObj(Markup::number))
        .containsExactly("0", "0.0123", "12,346", "1e-6", "2.5e-12", "1e10");
  }

  @Property(tries = 200, seed = "1")
  void anAxisCoversItsValuesWithAFewTicks(
      @ForAll @DoubleRange(min = 0.01, max = 1e7) double a,
      @ForAll @DoubleRange(min = 0.01, max = 1e7) double b,
      @ForAll boolean log) {
    ChartAxis axis = ChartAxis.covering(new double[] {a, b}, log);
    assertThat(axis.place(a)).isBetween(-1e-6, 1 + 1e-6);
    assertThat(axis.place(b)).isBetween(-1e-6, 1 + 1e-6);
    assertThat(axis.ticks()).hasSizeBetween(1, 10);
  }
}
