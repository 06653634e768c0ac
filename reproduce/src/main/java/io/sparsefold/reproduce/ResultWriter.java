package io.sparsefold.reproduce;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.eval.internal.page.Chart;
import io.sparsefold.eval.internal.page.Page;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * An experiment's files: a page with tables and charts, the tables in Markdown, and every figure.
 */
record ResultWriter(Path folder, Experiments.Entry entry) {
  void requireWritable() {
    OutputFiles.check(List.of(), file("html"), file("md"), file("csv"));
  }

  void write(ExperimentResult result, ReproductionConfig settings) {
    String legend =
        "Mean ± standard deviation over %d seed%s from %d; the published figure is in brackets."
            .formatted(settings.seeds(), settings.seeds() == 1 ? "" : "s", settings.seed());
    writePage(result, legend);
    writeMarkdown(result, legend);
    writeFigures(result.figures());
  }

  private void writePage(ExperimentResult result, String legend) {
    Page page = new Page(entry.title(), legend);
    result.missing().forEach(page::warning);
    result.notes().forEach(page::paragraph);
    for (ResultTable table : result.tables()) {
      page.section(table.title()).table(table.header(), table.cells());
    }
    if (!result.curves().isEmpty()) {
      page.section("Curves")
          .figures(result.curves().stream().map(ResultChart::chart).toArray(Chart[]::new));
    }
    page.write(file("html"));
  }

  private void writeMarkdown(ExperimentResult result, String legend) {
    List<String> blocks = new ArrayList<>(List.of("# " + entry.title(), legend));
    blocks.addAll(result.missing());
    blocks.addAll(result.notes());
    for (ResultTable table : result.tables()) {
      List<List<String>> lines = new ArrayList<>(table.cells());
      lines.addAll(0, List.of(table.header(), Collections.nCopies(table.header().size(), "---")));
      blocks.add("## " + table.title());
      blocks.add(
          String.join(
              "\n", lines.stream().map(line -> "| " + String.join(" | ", line) + " |").toList()));
    }
    byte[] text = (String.join("\n\n", blocks) + "\n").getBytes(StandardCharsets.UTF_8);
    AtomicFile.write(file("md"), out -> out.write(text));
  }

  private void writeFigures(List<Measurement> figures) {
    TableWriter.write(
        file("csv"),
        List.of("table", "row", "column", "published", "measured", "deviation", "runs"),
        figures.stream()
            .map(
                f ->
                    Arrays.asList(
                        f.table(),
                        f.row(),
                        f.column(),
                        f.published(),
                        f.measured(),
                        f.deviation(),
                        f.runs())));
  }

  private Path file(String extension) {
    return folder.resolve(entry.name() + "." + extension);
  }
}
