package io.sparsefold.cli;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints a result as strict JSON, where a number that is not finite is null. */
final class JsonPrinter {
  private JsonPrinter() {}

  static String print(Result result) {
    StringWriter text = new StringWriter();
    try (JsonWriter json = new JsonWriter(text)) {
      json.setIndent("  ");
      write(result, json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text + "\n";
  }

  private static void write(@Nullable Object value, JsonWriter json) throws IOException {
    if (value instanceof Result group) {
      Map<String, Result.Entry> latest = new LinkedHashMap<>();
      group.entries(Result.Shown.JSON).forEach(entry -> latest.put(entry.key(), entry));
      json.beginObject();
      for (Result.Entry entry : latest.values()) {
        write(entry.value(), json.name(entry.key()));
      }
      json.endObject();
    } else if (value instanceof List<?> items) {
      json.beginArray();
      for (Object item : items) {
        write(item, json);
      }
      json.endArray();
    } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      json.value(number);
    } else if (value instanceof Boolean truth) {
      json.value(truth);
    } else if (value instanceof String text) {
      json.value(text);
    } else {
      json.nullValue();
    }
  }
}
