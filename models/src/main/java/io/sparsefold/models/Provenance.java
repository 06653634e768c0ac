package io.sparsefold.models;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * How a dictionary or an encoder was made.
 *
 * @param dataHash the SHA-256 of the raw rows that it learned from, as they were held
 * @param rows their number
 * @param version the version of Sparsefold that made it
 * @param settings the teacher's or the trainer's settings, by their names in snake_case, without
 *     those that were left to Sparsefold. A value is a Long, Double, Boolean or String, or a list
 *     of them. Files of version 0.1.0 have none
 */
public record Provenance(
    String dataHash, int rows, long seed, String version, Map<String, Object> settings) {
  /** Copies the settings. */
  public Provenance {
    Map<String, Object> copy = new LinkedHashMap<>();
    settings.forEach((name, value) -> copy.put(name, widened(value)));
    settings = Collections.unmodifiableMap(copy);
  }

  private static Object widened(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().map(Provenance::widened).toList();
    } else if (value instanceof Double || value instanceof Float) {
      return ((Number) value).doubleValue();
    }
    return value instanceof Number whole ? (Object) whole.longValue() : value;
  }
}
