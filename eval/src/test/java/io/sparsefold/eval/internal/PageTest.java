package io.sparsefold.eval.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageTest {
  @Test
  void everyStringStaysText(@TempDir Path folder) throws IOException {
    String text = "<q a=\"1\">R&D {{x}}\u001b</q>";
    Chart chart =
        new Chart(text, text, text)
            .line(text, List.of(new Chart.Point(1, 1, text)))
            .line(text, List.of());
    Page.write(folder.resolve("page.html"), text, text, chart);
    assertThat(Files.readString(folder.resolve("page.html")))
        .contains("&lt;q a&#x3D;&quot;1&quot;&gt;R&amp;D {{x}}")
        .doesNotContain("<q", "a=\"1\"", "\u001b", "<script", "https:", "http:");
  }

  @Test
  void pointsThatCannotBeDrawnAreLeftOut() {
    double[] values = {0, -1, Double.NaN, Double.POSITIVE_INFINITY, 2};
    String html =
        new Chart("", "", "")
            .logX()
            .logY()
            .line("", DoubleStream.of(values).mapToObj(v -> new Chart.Point(v, v, "")).toList())
            .html();
    assertThat(html).containsOnlyOnce("<circle").doesNotContain("NaN", "Infinity");
  }

  @Test
  void numbersAreShort() {
    assertThat(DoubleStream.of(0, 0.012345, 12345.6, 1e-6, 2.5e-12, 1e10).mapToObj(Page::number))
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
