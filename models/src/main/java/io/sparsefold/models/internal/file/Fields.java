package io.sparsefold.models.internal.file;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A JSON object whose fields must be present, and of the right type. */
public record Fields(JsonObject json) {
  /** Whether a field is present. */
  public boolean has(String name) {
    return json.get(name) != null;
  }

  /** The fields that are not null. */
  Map<String, Object> toMap() {
    Map<String, Object> values = new LinkedHashMap<>(json);
    values.values().removeIf(Objects::isNull);
    return values;
  }

  /** All the fields, each a whole number. */
  Map<String, Integer> integers() {
    Map<String, Integer> values = new LinkedHashMap<>();
    json.keySet().forEach(name -> values.put(name, integer(name)));
    return values;
  }

  /** A nested object. */
  public Fields object(String name) {
    return new Fields(get(name, JsonObject.class));
  }

  /** A list of nested objects. */
  public List<Fields> objects(String name) {
    return list(name, JsonObject.class).stream().map(Fields::new).toList();
  }

  /** A list of plain values. */
  public <T> List<T> list(String name, Class<T> type) {
    return get(name, JsonArray.class).stream().map(item -> cast(name, item, type)).toList();
  }

  /** A string. */
  public String text(String name) {
    return get(name, String.class);
  }

  /** A constant, spelled as {@link Require#word} spells it. */
  public <E extends Enum<E>> E word(String name, Class<E> type) {
    return Require.oneOf(name, text(name), type);
  }

  /** A number. */
  public double number(String name) {
    return get(name, Number.class).doubleValue();
  }

  /** A whole number. */
  public int integer(String name) {
    return get(name, Integer.class);
  }

  /** A whole number of up to 64 bits. */
  public long longInteger(String name) {
    return get(name, Number.class).longValue();
  }

  /** A boolean. */
  public boolean flag(String name) {
    return get(name, Boolean.class);
  }

  private <T> T get(String name, Class<T> type) {
    return cast(name, json.get(name), type);
  }

  private static <T> T cast(String name, @Nullable Object value, Class<T> type) {
    if (value == null || !type.isInstance(value)) {
      throw new InputException("the manifest's " + name + " is missing or of the wrong type");
    }
    return type.cast(value);
  }
}
