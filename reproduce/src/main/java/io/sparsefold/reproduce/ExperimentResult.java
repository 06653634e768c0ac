package io.sparsefold.reproduce;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The tables, curves and remarks of one experiment, in the order in which they were created. */
final class ExperimentResult {
  private final Map<String, ResultTable> tables = new LinkedHashMap<>();
  private final Map<String, ResultChart> curves = new LinkedHashMap<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private final Set<String> missing = new LinkedHashSet<>();

  /** The table of this title, created if it is new. */
  ResultTable table(String title, String rowHeading) {
    return tables.computeIfAbsent(title, key -> new ResultTable(title, rowHeading));
  }

  /** The chart of this title, created if it is new. */
  ResultChart curves(String title, String xLabel, String yLabel) {
    return curves.computeIfAbsent(title, key -> new ResultChart(title, xLabel, yLabel));
  }

  /** Adds a remark, once: above all, where the settings are not the paper's. */
  void note(String text) {
    notes.add(text);
  }

  /**
   * Runs a part of an experiment. If its data set is missing, that is recorded and it is skipped.
   */
  void unlessMissing(Runnable part) {
    try {
      part.run();
    } catch (PaperDataset.MissingDataException e) {
      missing.add(String.valueOf(e.getMessage()));
    }
  }

  /** The tables in which something was measured. */
  List<ResultTable> tables() {
    return tables.values().stream().filter(ResultTable::hasMeasurements).toList();
  }

  /** The charts in which something was measured. */
  List<ResultChart> curves() {
    return curves.values().stream().filter(chart -> !chart.figures().isEmpty()).toList();
  }

  /** Every figure of the tables, and then of the curves. */
  List<Measurement> figures() {
    List<Measurement> all = new ArrayList<>();
    tables().forEach(table -> all.addAll(table.figures()));
    curves().forEach(chart -> all.addAll(chart.figures()));
    return all;
  }

  List<String> notes() {
    return List.copyOf(notes);
  }

  List<String> missing() {
    return List.copyOf(missing);
  }
}
