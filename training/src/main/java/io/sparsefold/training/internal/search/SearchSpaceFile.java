package io.sparsefold.training.internal.search;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a search space from JSON, in which a name has a value, a list of them, or a range. */
public final class SearchSpaceFile {
  private static final int LONGEST = 1 << 16;

  /** More than any space has, and too few to overflow the parser's stack. */
  private static final int MAX_BRACKETS = 100;

  private static final String EXAMPLE = "write it as {\"layers\": [2, 4, 6]}";

  private SearchSpaceFile() {}

  /** Reads a file. Every failure is an {@link InputException} that names it. */
  public static SearchSpace read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(LONGEST + 1);
      if (bytes.length > LONGEST) {
        throw new InputException("is longer than 64 KB, so it is no search space: " + EXAMPLE);
      }
      boolean marked = bytes.length > 0 && (bytes[0] & 0xFE) == 0xFE;
      return parse(new String(bytes, marked ? UTF_16 : UTF_8).replaceFirst("^\uFEFF", ""));
    } catch (InputException e) {
      throw new InputException(file + ": " + e.getMessage(), e);
    } catch (IOException e) {
      throw new InputException(
          file + (Files.exists(file) ? ": is not a file that can be read" : ": no such file"), e);
    }
  }

  /** Reads text. */
  public static SearchSpace parse(String json) {
    Map<Hyperparameter, ParameterRange> axes = new EnumMap<>(Hyperparameter.class);
    object(json)
        .forEach(
            (name, value) -> {
              Hyperparameter dimension = Hyperparameter.named(name);
              if (axes.put(dimension, axis(dimension, value)) != null) {
                throw new InputException(dimension.key() + " is given twice: keep one");
              }
            });
    if (axes.isEmpty()) {
      throw new InputException("the space names no setting: " + EXAMPLE);
    }
    return new SearchSpace(axes);
  }

  private static JsonObject object(String json) {
    if (json.chars().filter(c -> c == '[' || c == '{').count() > MAX_BRACKETS) {
      throw new InputException("the space has too many brackets: " + EXAMPLE);
    }
    try {
      return JsonParser.object().from(json);
    } catch (JsonParserException e) {
      throw new InputException(
          "the space is not a JSON object (" + e.getMessage() + "): " + EXAMPLE, e);
    }
  }

  private static ParameterRange axis(Hyperparameter dimension, @Nullable Object value) {
    if (value instanceof JsonObject range && dimension != Hyperparameter.ENCODER) {
      return range(dimension, range);
    }
    List<?> values = value instanceof List<?> list ? list : Collections.singletonList(value);
    Require.that(!values.isEmpty(), dimension.key(), "at least one value", "[]");
    return new ParameterRange.Choices(values.stream().map(dimension::check).toList());
  }

  private static ParameterRange range(Hyperparameter dimension, JsonObject range) {
    String name = dimension.key();
    Require.that(
        range.has("min")
            && range.has("max")
            && Set.of("min", "max", "scale").containsAll(range.keySet()),
        "the keys of " + name + "'s range",
        "min, max and perhaps scale",
        range.keySet());
    Number min = (Number) dimension.check(range.get("min"));
    Number max = (Number) dimension.check(range.get("max"));
    Require.that(max.doubleValue() >= min.doubleValue(), name + "'s max", "at least " + min, max);
    boolean usuallyLog =
        dimension == Hyperparameter.LEARNING_RATE || dimension == Hyperparameter.BATCH_SIZE;
    String scale = String.valueOf(range.getOrDefault("scale", usuallyLog ? "log" : "linear"));
    boolean log = scale.equals("log");
    Require.that(log || scale.equals("linear"), name + "'s scale", "log or linear", scale);
    Require.that(!log || min.doubleValue() > 0, name + "'s min on a log scale", "above 0", min);
    return max.doubleValue() > min.doubleValue()
        ? new ParameterRange.Range(min.doubleValue(), max.doubleValue(), log, dimension.isWhole())
        : new ParameterRange.Choices(List.of(min));
  }
}
