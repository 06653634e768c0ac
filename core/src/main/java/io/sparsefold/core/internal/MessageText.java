package io.sparsefold.core.internal;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;

/** How values and lists from a file are spelled in labels and messages. */
public final class MessageText {
  private static final int LISTED = 12;
  private static final int QUOTED = 40;

  private MessageText() {}

  /** A number as a label: 3, not 3.0. */
  public static String label(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }

  /** The first items of a list, and how many more there are. */
  public static String list(List<?> items) {
    String first =
        items.stream()
            .limit(LISTED)
            .map(item -> printable(item.toString()))
            .collect(Collectors.joining(", "));
    return items.size() > LISTED ? first + " and " + (items.size() - LISTED) + " more" : first;
  }

  /** The start of a user's text, in quotes and on one line. */
  public static String quote(String text) {
    return '"' + printable(text.length() > QUOTED ? text.substring(0, QUOTED) + "..." : text) + '"';
  }

  private static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }
}
