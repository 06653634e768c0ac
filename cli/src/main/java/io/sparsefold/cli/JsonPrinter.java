package io.sparsefold.cli;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints a result as strict JSON, where a number that is not finite is null. */
final class JsonPrinter {
  private JsonPrinter() {}

  static String print(Result result) {
    Gson gson =
        new GsonBuilder().setPrettyPrinting().serializeNulls().disableHtmlEscaping().create();
    return gson.toJson(tree(result)) + "\n";
  }

  private static @Nullable Object tree(@Nullable Object value) {
    if (value instanceof Result group) {
      Map<String, @Nullable Object> fields = new LinkedHashMap<>();
      group
          .entries(Result.Shown.JSON)
          .forEach(entry -> fields.put(entry.key(), tree(entry.value())));
      return fields;
    } else if (value instanceof List<?> items) {
      return items.stream().map(JsonPrinter::tree).toList();
    }
    return value instanceof Number number && !Double.isFinite(number.doubleValue()) ? null : value;
  }
}
