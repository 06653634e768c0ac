package io.sparsefold.cli;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prints a result for people: aligned values, sections and tables. */
final class TextPrinter {
  private static final MathContext DIGITS = new MathContext(4);

  private TextPrinter() {}

  /** Consecutive plain values are aligned as one block. Anything else is a block of its own. */
  static String print(Result result) {
    List<String> blocks = new ArrayList<>();
    List<List<String>> pairs = new ArrayList<>();
    for (Result.Entry entry : result.shown) {
      String block = block(entry);
      if (block != null) {
        blocks.addAll(List.of(align(pairs, List.of(false, false)), block));
        pairs.clear();
      } else if (entry.value() != null) {
        pairs.add(List.of(label(entry.key()), cell(entry.value())));
      }
    }
    blocks.add(align(pairs, List.of(false, false)));
    blocks.removeIf(String::isEmpty);
    return String.join("\n\n", blocks).stripTrailing() + "\n";
  }

  /** A value as a table's cell: whole numbers in full, others to four digits. */
  static String cell(@Nullable Object value) {
    if (value instanceof Double || value instanceof Float) {
      return decimal(((Number) value).doubleValue());
    } else if (value instanceof Boolean truth) {
      return truth ? "yes" : "no";
    } else if (value instanceof List<?> items) {
      return items.isEmpty()
          ? "none"
          : items.stream().map(TextPrinter::cell).collect(Collectors.joining(", "));
    } else if (value instanceof Result group) {
      return group.shown.stream()
          .map(entry -> label(entry.key()) + " " + cell(entry.value()))
          .collect(Collectors.joining(", "));
    }
    return value == null ? "-" : printable(value.toString()).replace('\n', '?');
  }

  /** Text without the control characters by which a file, or its name, could steer a terminal. */
  static String printable(String text) {
    return text.replaceAll("[\\p{Cc}&&[^\n]]", "?");
  }

  private static String decimal(double value) {
    double size = Math.abs(value);
    if (!Double.isFinite(value)) {
      return "-";
    } else if (size >= 1e12 || (size > 0 && size < 1e-4)) {
      return String.format(Locale.ROOT, "%.2e", value);
    } else if (size >= 1000) {
      return Long.toString(Math.round(value));
    }
    return BigDecimal.valueOf(value).round(DIGITS).stripTrailingZeros().toPlainString();
  }

  /** An entry that takes lines of its own, or null for a plain value. */
  private static @Nullable String block(Result.Entry entry) {
    if (entry.key().isEmpty()) {
      return String.valueOf(entry.value());
    } else if (entry.value() instanceof Result group) {
      return section(entry.key(), print(group));
    } else if (entry.value() instanceof List<?> rows
        && !rows.isEmpty()
        && rows.get(0) instanceof Result) {
      return section(entry.key(), table(rows.stream().map(Result.class::cast).toList()));
    }
    return null;
  }

  private static String section(String key, String body) {
    return label(key) + "\n" + body.replaceAll("(?m)^(?=.)", "  ").stripTrailing();
  }

  private static String table(List<Result> rows) {
    Map<String, Boolean> numeric = new LinkedHashMap<>();
    List<Map<String, String>> cells = new ArrayList<>();
    for (Result row : rows) {
      Map<String, String> line = new LinkedHashMap<>();
      for (Result.Entry entry : row.shown) {
        numeric.merge(entry.key(), entry.value() instanceof Number, Boolean::logicalOr);
        if (entry.value() != null) {
          line.put(entry.key(), cell(entry.value()));
        }
      }
      cells.add(line);
    }
    numeric.keySet().removeIf(key -> cells.stream().noneMatch(line -> line.containsKey(key)));
    List<List<String>> lines = new ArrayList<>();
    lines.add(numeric.keySet().stream().map(TextPrinter::label).toList());
    for (Map<String, String> line : cells) {
      lines.add(numeric.keySet().stream().map(key -> line.getOrDefault(key, "-")).toList());
    }
    return align(lines, List.copyOf(numeric.values()));
  }

  private static String align(List<List<String>> lines, List<Boolean> toTheRight) {
    int[] widths = new int[toTheRight.size()];
    for (List<String> line : lines) {
      for (int c = 0; c < widths.length; c++) {
        widths[c] = Math.max(widths[c], line.get(c).length());
      }
    }
    List<String> aligned = new ArrayList<>();
    for (List<String> line : lines) {
      StringBuilder text = new StringBuilder();
      for (int c = 0; c < widths.length; c++) {
        String padding = " ".repeat(widths[c] - line.get(c).length());
        text.append(toTheRight.get(c) ? padding + line.get(c) : line.get(c) + padding).append("  ");
      }
      aligned.add(text.toString().stripTrailing());
    }
    return String.join("\n", aligned);
  }

  private static String label(String key) {
    return cell(key).replace('_', ' ');
  }
}
