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
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables, curves and remarks of one experiment, in the order in which they were created. */
final class ExperimentResult {
  final Map<String, ResultTable> tables = new LinkedHashMap<>();
  final Set<String> notes = new LinkedHashSet<>();
  final Set<String> missing = new LinkedHashSet<>();

  List<Measurement> figures() {
    return tables.values().stream().flatMap(ResultTable::figures).toList();
  }

  List<ResultTable> printed() {
    return tables.values().stream().filter(table -> !table.curve).toList();
  }

  List<Chart> charts() {
    return tables.values().stream().map(ResultTable::chart).filter(Objects::nonNull).toList();
  }

  String markdown() {
    return printed().stream().map(ResultTable::markdown).collect(Collectors.joining("\n\n"));
  }

  /** Writes a page with the tables and charts, the tables in Markdown, and every figure as CSV. */
  void write(String title, String legend, Path[] files) {
    Page.write(files[0], title, legend, this);
    String text =
        Stream.of(List.of("# " + title, legend), missing, notes, List.of(markdown()))
            .flatMap(Collection::stream)
            .collect(Collectors.joining("\n\n", "", "\n"));
    AtomicFile.write(files[1], out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    TableWriter.write(files[2], Measurement.COLUMNS, figures().stream().map(Measurement::cells));
  }
}
