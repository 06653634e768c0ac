package io.sparsefold.models.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Require;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Settings that write themselves. Manifests, provenance and checkpoint fingerprints derive from
 * {@link #toMap}, so a new field or record component reaches all of them. The fields' names are
 * therefore stored names, and must not change.
 */
public interface Config {
  /**
   * The fields that are not null, in order, under their names in snake_case. The fields of a nested
   * config stand in its place. A constant is its word, and a matrix is its hash.
   */
  default Map<String, Object> toMap() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (Field field : getClass().getDeclaredFields()) {
      Object value;
      try {
        field.setAccessible(true);
        value = Modifier.isStatic(field.getModifiers()) ? null : field.get(this);
      } catch (IllegalAccessException e) {
        throw new IllegalStateException("cannot read " + field, e);
      }
      if (value instanceof Config nested) {
        values.putAll(nested.toMap());
      } else if (value != null) {
        values.put(
            field.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT), plain(value));
      }
    }
    return Collections.unmodifiableMap(values);
  }

  private static Object plain(Object value) {
    if (value instanceof Enum<?> constant) {
      return Require.word(constant);
    } else if (value instanceof Matrix matrix) {
      return Provenances.hash(matrix);
    } else if (value instanceof List<?> items) {
      return items.stream().map(Config::plain).toList();
    } else if (value instanceof Number || value instanceof Boolean || value instanceof String) {
      return value;
    }
    throw new IllegalStateException("a setting cannot be a " + value.getClass());
  }
}
