package io.sparsefold.models.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Require;
import java.lang.reflect.RecordComponent;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * A record of settings that writes itself. Manifests, provenance and checkpoint fingerprints derive
 * from {@link #toMap}, so a new component reaches all of them. The components' names are therefore
 * stored names, and must not change.
 */
public interface Config {
  /**
   * The components that are not null, in order, under their names in snake_case. The components of
   * a nested config stand in its place. A constant is its word, and a matrix is its hash.
   */
  default Map<String, Object> toMap() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (RecordComponent component : getClass().getRecordComponents()) {
      Object value;
      try {
        value = component.getAccessor().invoke(this);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("cannot read " + component, e);
      }
      if (value instanceof Config nested) {
        values.putAll(nested.toMap());
      } else if (value != null) {
        values.put(key(component), plain(value));
      }
    }
    return Collections.unmodifiableMap(values);
  }

  /** A component's name in snake_case. */
  static String key(RecordComponent component) {
    return component.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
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
