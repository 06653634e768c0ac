package io.sparsefold.core.internal;

import io.sparsefold.core.InputException;
import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Finds columns by their names: as they are spelled or else without regard to case, spaces and
 * underscores. A name that matches nothing is an error.
 */
public final class ColumnMatcher {
  private static final Pattern SPACING = Pattern.compile("^'+|[\\s_]+");

  private static final Pattern NUMBERS = Pattern.compile("(\\d{1,9})(?:-(\\d{1,9}))?");

  private ColumnMatcher() {}

  /** The places, from 0, of the columns of a name; perhaps none. */
  public static int[] named(String name, List<String> names) {
    String wanted = loose(name);
    boolean exact = names.contains(name);
    return IntStream.range(0, names.size())
        .filter(j -> exact ? names.get(j).equals(name) : loose(names.get(j)).equals(wanted))
        .toArray();
  }

  /**
   * The places that a user's word stands for: a name, a number from 1, or a range of those.
   *
   * @param setting what the word was given as, for the message
   * @param names one for each column, and empty for a column without one
   */
  public static IntStream places(String setting, String word, List<String> names) {
    int[] named = named(word, names);
    Matcher range = NUMBERS.matcher(word);
    int first = range.matches() ? Integer.parseInt(range.group(1)) : 0;
    int last = first > 0 && range.group(2) != null ? Integer.parseInt(range.group(2)) : first;
    if (named.length == 0) {
      String known = MessageText.list(names.stream().filter(name -> !name.isEmpty()).toList());
      String allowed = "a column's number from 1 to " + names.size();
      allowed += known.isEmpty() ? "" : " or its name (" + known + ")";
      Require.that(first >= 1 && first <= last && last <= names.size(), setting, allowed, word);
    }
    return named.length > 0 ? IntStream.of(named) : IntStream.range(first - 1, last);
  }

  /**
   * The place among {@code names} of each wanted column. Those that share a name are matched in
   * their order.
   *
   * @param optional the places among the wanted of those that may be absent, which get −1
   */
  public static int[] match(List<String> names, List<String> wanted, Collection<Integer> optional) {
    int[] places = new int[wanted.size()];
    Arrays.fill(places, -1);
    BitSet taken = new BitSet();
    for (UnaryOperator<String> key :
        List.<UnaryOperator<String>>of(name -> name, ColumnMatcher::loose)) {
      Map<String, Deque<Integer>> free = new HashMap<>();
      for (int j = taken.nextClearBit(0); j < names.size(); j = taken.nextClearBit(j + 1)) {
        free.computeIfAbsent(key.apply(names.get(j)), name -> new ArrayDeque<>()).add(j);
      }
      for (int k = 0; k < places.length; k++) {
        Deque<Integer> found = places[k] < 0 ? free.get(key.apply(wanted.get(k))) : null;
        if (found != null && !found.isEmpty()) {
          places[k] = found.remove();
          taken.set(places[k]);
          String name = wanted.get(k);
          if (!found.isEmpty()
              && !optional.contains(k)
              && Collections.frequency(wanted, name) == 1) {
            throw new InputException(
                "it has several columns named " + MessageText.quote(name) + "; rename all but one");
          }
        }
      }
    }
    IntStream absent = IntStream.range(0, places.length).filter(k -> places[k] < 0);
    List<String> missing = absent.filter(k -> !optional.contains(k)).mapToObj(wanted::get).toList();
    if (!missing.isEmpty()) {
      String which = (missing.size() > 1 ? "columns " : "column ") + MessageText.list(missing);
      throw new InputException(
          "it lacks the %s; add or rename, as columns are matched by name (it has %s)"
              .formatted(which, MessageText.list(names)));
    }
    return places;
  }

  private static String loose(String name) {
    String plain = Normalizer.normalize(name, Normalizer.Form.NFKC);
    return SPACING.matcher(plain).replaceAll("").toLowerCase(Locale.ROOT);
  }
}
