package io.sparsefold.data.internal.read;

import java.util.regex.Pattern;

/**
 * The apostrophe by which CSV keeps a spreadsheet from running text as a formula. Reading takes off
 * just what writing put on, so names and ids come back as they were.
 */
public final class FormulaEscape {
  private static final Pattern FORMULA = Pattern.compile("'*(\\s*[-=+@]|[\t\r\n])");

  /** A number, or signs with nothing to act on. */
  private static final Pattern HARMLESS =
      Pattern.compile("'*([-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?|[-=+@]+)");

  private FormulaEscape() {}

  /** Text as it is written. */
  public static String add(String text) {
    return isFormula(text) ? "'" + text : text;
  }

  /** Text as it was before it was written. */
  public static String remove(String cell) {
    return cell.startsWith("'") && isFormula(cell) ? cell.substring(1) : cell;
  }

  private static boolean isFormula(String text) {
    return FORMULA.matcher(text).lookingAt() && !HARMLESS.matcher(text).matches();
  }
}
