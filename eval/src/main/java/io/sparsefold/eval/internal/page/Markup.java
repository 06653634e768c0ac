package io.sparsefold.eval.internal.page;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Text and numbers as they go into HTML and SVG. */
public final class Markup {
  private Markup() {}

  /** A number to three significant digits; from 1000 on, whole and with its thousands marked. */
  public static String number(double value) {
    double size = Math.abs(value);
    if (!Double.isFinite(value)) {
      return "–";
    } else if (size >= 1e9 || (size > 0 && size < 1e-4)) {
      return format("%.2e", value).replaceFirst("\\.?0*e\\+?(-?)0?", "e$1");
    } else if (size >= 1000) {
      return format("%,.0f", value);
    }
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }

  /** A share of 1 as a percentage with one decimal. */
  public static String percent(double share) {
    return Double.isFinite(share) ? format("%.1f%%", 100 * share) : "–";
  }

  /** Text that stays text, in an element or in a quoted attribute. */
  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;")
        .replaceAll("[\\p{Cc}&&[^\\n\\t]]", "\uFFFD");
  }

  /** Fills a template of trusted markup. Every value that is text is escaped. */
  @SuppressWarnings("AnnotateFormatMethod")
  static String format(String template, Object... values) {
    Object[] safe = values.clone();
    for (int i = 0; i < safe.length; i++) {
      safe[i] = safe[i] instanceof CharSequence text ? escape(text.toString()) : safe[i];
    }
    return String.format(Locale.ROOT, template, safe);
  }
}
