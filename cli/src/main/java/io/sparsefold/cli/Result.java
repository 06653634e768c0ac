package io.sparsefold.cli;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.lang.reflect.Array;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a command prints, stated once for both text and JSON.
 *
 * <p>A value is a number, a boolean, text, a path, a constant, null, a list or array, or a group:
 * another result, a map or a record. As text, a group is an indented section, a list of groups is a
 * table, and null is left out. Keys are snake_case, and the text shows them with spaces.
 */
final class Result {
  /**
   * What the text shows. A paragraph has an empty key.
   *
   * @param value null, a number, a boolean, a string, a result or a list of these
   */
  record Entry(String key, @Nullable Object value) {}

  final List<Entry> shown = new ArrayList<>();
  private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

  /** A record's components, named in snake_case. Its names become part of the JSON's promise. */
  static Result of(Record record) {
    Result result = new Result();
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      String key = component.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
      try {
        component.getAccessor().setAccessible(true);
        result.put(key, component.getAccessor().invoke(record));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("cannot read " + component, e);
      }
    }
    return result;
  }

  /** Adds a value. */
  Result put(String key, @Nullable Object value) {
    json(key, value);
    shown.add(new Entry(key, fields.get(key)));
    return this;
  }

  /** Adds a value that the text shows only if it is worth a line. */
  Result putIf(boolean noteworthy, String key, @Nullable Object value) {
    return noteworthy ? put(key, value) : json(key, value);
  }

  /** Adds everything in another result. */
  Result putAll(Result other) {
    shown.addAll(other.shown);
    fields.putAll(other.fields);
    return this;
  }

  /** Adds a value that only the JSON has. */
  Result json(String key, @Nullable Object value) {
    fields.put(key, plain(value));
    return this;
  }

  /** Adds a paragraph that only the text has. */
  Result text(String paragraph) {
    shown.add(new Entry("", Main.SPELLING.apply(paragraph)));
    return this;
  }

  /** The result as strict JSON, where a number that is not finite is null. */
  String toJson() {
    Gson gson =
        new GsonBuilder().setPrettyPrinting().serializeNulls().disableHtmlEscaping().create();
    return gson.toJson(tree(this)) + "\n";
  }

  private static @Nullable Object tree(@Nullable Object value) {
    if (value instanceof Result group) {
      Map<String, @Nullable Object> nested = new LinkedHashMap<>();
      group.fields.forEach((key, item) -> nested.put(key, tree(item)));
      return nested;
    } else if (value instanceof List<?> items) {
      return items.stream().map(Result::tree).toList();
    }
    return value instanceof Number number && !Double.isFinite(number.doubleValue()) ? null : value;
  }

  private static @Nullable Object plain(@Nullable Object value) {
    if (value == null
        || value instanceof Number
        || value instanceof Boolean
        || value instanceof Result) {
      return value;
    } else if (value instanceof Enum<?> constant) {
      return Arguments.word(constant);
    } else if (value instanceof Record record) {
      return of(record);
    } else if (value instanceof Optional<?> optional) {
      return plain(optional.orElse(null));
    } else if (value instanceof OptionalDouble optional) {
      return optional.isPresent() ? optional.getAsDouble() : null;
    } else if (value instanceof Map<?, ?> map) {
      Result group = new Result();
      map.forEach((key, item) -> group.put(String.valueOf(key), item));
      return group;
    } else if (value instanceof Collection<?> items) {
      return items.stream().map(Result::plain).toList();
    } else if (value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value))
          .mapToObj(i -> plain(Array.get(value, i)))
          .toList();
    }
    return value.toString();
  }
}
