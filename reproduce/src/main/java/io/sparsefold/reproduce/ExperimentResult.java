package io.sparsefold.reproduce;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.eval.internal.Chart;
import io.sparsefold.eval.internal.Page;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables, curves and remarks of one experiment, in the order in which they were created. */
final class ExperimentResult {
  final Map<String, ResultTable> tables = new LinkedHashMap<>();
  final Map<String, ResultChart> curves = new LinkedHashMap<>();
  final Set<String> notes = new LinkedHashSet<>();
  final Set<String> missing = new LinkedHashSet<>();

  /** Every figure of the tables, and then of the curves. */
  List<Measurement> figures() {
    return Stream.concat(measured().stream(), curves.values().stream().map(ResultChart::points))
        .flatMap(table -> table.figures().stream())
        .toList();
  }

  /** The tables in Markdown, each under its title. */
  String markdown() {
    return measured().stream().map(ResultTable::markdown).collect(Collectors.joining("\n\n"));
  }

  /**
   * Writes a page with the tables and charts, the tables in Markdown, and every figure.
   *
   * @param file gives the file for an extension
   */
  void write(String title, String legend, Function<String, Path> file) {
    Page.write(file.apply("html"), title, legend, this);

    String text =
        Stream.of(List.of("# " + title, legend), missing, notes, List.of(markdown()))
            .flatMap(Collection::stream)
            .collect(Collectors.joining("\n\n", "", "\n"));
    AtomicFile.write(file.apply("md"), out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    TableWriter.write(
        file.apply("csv"), Measurement.COLUMNS, figures().stream().map(Measurement::cells));
  }

  List<Chart> charts() {
    return curves.values().stream().map(ResultChart::draw).toList();
  }

  List<ResultTable> measured() {
    return tables.values().stream().filter(ResultTable::hasMeasurements).toList();
  }
}
