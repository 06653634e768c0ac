package io.sparsefold.eval.internal.report;

import io.sparsefold.eval.AtomSummary;
import io.sparsefold.eval.internal.page.Markup;
import io.sparsefold.eval.internal.page.Page;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** The report's section on what atoms stand for, where rows are not pictures. */
final class AtomTable {
  private static final int MAX_ATOMS = 4096;
  private static final int MAX_ID_LENGTH = 80;

  private AtomTable() {}

  static void add(Page page, List<AtomSummary> atoms) {
    List<AtomSummary> used =
        atoms.stream()
            .filter(atom -> atom.rows() > 0)
            .sorted(Comparator.comparingInt(atom -> -atom.rows()))
            .toList();
    page.section("What the atoms mean")
        .paragraph(
            "Each atom's strongest rows, with the most used atoms first. The two signs of an atom may stand for different things.")
        .table(
            List.of("Atom", "Rows", "Most positive", "Most negative"),
            used.stream()
                .limit(MAX_ATOMS)
                .map(
                    atom ->
                        List.of(
                            Integer.toString(atom.atom()),
                            Markup.number(atom.rows()),
                            rows(atom, 1),
                            rows(atom, -1)))
                .toList());
    if (used.size() > MAX_ATOMS) {
      page.paragraph((used.size() - MAX_ATOMS) + " less used atoms are not shown.");
    }
  }

  private static String rows(AtomSummary atom, int sign) {
    return atom.strongest().stream()
        .filter(row -> sign * row.value() > 0)
        .map(row -> shortened(Objects.requireNonNullElse(row.id(), "row " + row.row())))
        .collect(Collectors.joining(" · "));
  }

  private static String shortened(String id) {
    boolean fits = id.codePointCount(0, id.length()) <= MAX_ID_LENGTH;
    return fits ? id : id.substring(0, id.offsetByCodePoints(0, MAX_ID_LENGTH)) + "…";
  }
}
