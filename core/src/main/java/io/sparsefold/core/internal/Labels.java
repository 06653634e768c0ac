package io.sparsefold.core.internal;

import io.sparsefold.core.InputException;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The class of each row.
 *
 * @param ids for each row, its place in {@code names}
 * @param names the classes: by value if all are numbers, and otherwise by spelling
 */
public record Labels(int[] ids, List<String> names) {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?\\d{1,30}(\\.\\d*)?([eE][-+]?\\d\\d?)?");

  private static final Pattern PADDED = Pattern.compile("[-+]?0\\d");

  /**
   * Numbers the distinct texts. 1 and 1.0 are one class, as are two encodings of an accent. Labels
   * with leading zeros are codes, and keep their spelling.
   */
  public static Labels of(List<String> texts) {
    Map<String, String> spelling = new HashMap<>();
    texts.forEach(text -> spelling.computeIfAbsent(text, Labels::composed));
    boolean numeric =
        spelling.values().stream()
            .allMatch(name -> isNumber(name) && !PADDED.matcher(name).lookingAt());
    if (numeric) {
      spelling.replaceAll(
          (text, name) -> new BigDecimal(name).stripTrailingZeros().toPlainString());
    }
    Comparator<String> order =
        numeric ? Comparator.comparing(BigDecimal::new) : Comparator.naturalOrder();
    List<String> names = spelling.values().stream().distinct().sorted(order).toList();
    Map<String, Integer> places = new HashMap<>();
    names.forEach(name -> places.put(name, places.size()));
    return new Labels(texts.stream().map(spelling::get).mapToInt(places::get).toArray(), names);
  }

  /** Whether a label is a decimal number. */
  public static boolean isNumber(String text) {
    return NUMBER.matcher(text).matches();
  }

  private static String composed(String text) {
    return Normalizer.normalize(text.strip(), Normalizer.Form.NFC);
  }

  /** The number of classes. */
  public int classes() {
    return names.size();
  }

  /** The name of each row's class. */
  public List<String> texts() {
    return Arrays.stream(ids).mapToObj(names::get).toList();
  }

  /** These labels, if there is one for each row of the named data. */
  public Labels requireRows(long rows, String data) {
    if (ids.length != rows) {
      throw new InputException(
          "%s has %d rows, but there are %d labels (%s); give one label for each row"
              .formatted(data, rows, ids.length, MessageText.list(names)));
    }
    return this;
  }
}
