package io.sparsefold.eval.internal.report;

import static io.sparsefold.eval.internal.page.Markup.number;
import static io.sparsefold.eval.internal.page.Markup.percent;

import io.sparsefold.eval.CoderKind;
import io.sparsefold.eval.internal.metrics.CodeErrorMetrics;
import io.sparsefold.eval.internal.metrics.CoderComparison;
import io.sparsefold.eval.internal.metrics.ModelEvaluation;
import io.sparsefold.eval.internal.page.Page;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The report's section on each class of rows, which shows where an encoder errs most. */
final class ClassTable {
  private static final int MAX_CLASSES = 20;
  private static final List<String> HEADER =
      List.of("Class", "Rows", "Nonzeros", "Error", "Relative");
  private static final int WITHOUT_ERRORS = 3;

  private record Group(String name, int rows, CodeErrorMetrics match) {
    List<String> cells() {
      return List.of(
          name,
          number(rows),
          number(match.nonzeros()),
          number(match.error()),
          percent(match.relativeError()));
    }
  }

  private ClassTable() {}

  static void add(Page page, ModelEvaluation evaluation, List<String> labels) {
    Map<String, List<Integer>> members = new TreeMap<>();
    for (int i = 0; i < labels.size(); i++) {
      members.computeIfAbsent(labels.get(i), name -> new ArrayList<>()).add(i);
    }
    boolean learned = evaluation.model().hasEncoder();
    page.section("Classes");
    if (learned) {
      page.paragraph("The classes on which the encoder errs most come first.");
    }
    page.table(
        learned ? HEADER : HEADER.subList(0, WITHOUT_ERRORS),
        members.entrySet().stream()
            .map(entry -> group(evaluation, entry.getKey(), entry.getValue()))
            .sorted(Comparator.comparingDouble(group -> -group.match.relativeError()))
            .limit(MAX_CLASSES)
            .map(Group::cells)
            .toList());
    if (members.size() > MAX_CLASSES) {
      page.paragraph((members.size() - MAX_CLASSES) + " more classes are not shown.");
    }
  }

  private static Group group(ModelEvaluation evaluation, String name, List<Integer> members) {
    CoderComparison comparison = evaluation.comparison();
    int[] rows = members.stream().mapToInt(Integer::intValue).toArray();
    return new Group(
        name,
        rows.length,
        CodeErrorMetrics.of(
            evaluation.model().method(),
            comparison.codesOf(comparison.subject()).select(rows),
            comparison.codesOf(CoderKind.TEACHER).select(rows)));
  }
}
