package io.sparsefold.training.internal.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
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
      return parse(bytes);
    } catch (InputException e) {
      throw new InputException(file + ": " + e.getMessage(), e);
    } catch (IOException e) {
      throw new InputException(
          file + (Files.exists(file) ? ": is not a file that can be read" : ": no such file"), e);
    }
  }

  /** Reads text. */
  public static SearchSpace parse(String json) {
    return parse(json.getBytes(UTF_8));
  }

  private static SearchSpace parse(byte[] json) {
    Map<Hyperparameter, ParameterRange> ranges = new EnumMap<>(Hyperparameter.class);
    object(json)
        .forEach(
            (name, value) -> {
              Hyperparameter hyperparameter = Hyperparameter.named(name);
              if (ranges.put(hyperparameter, axis(hyperparameter, value)) != null) {
                throw new InputException(hyperparameter.key() + " is given twice: keep one");
              }
            });
    if (ranges.isEmpty()) {
      throw new InputException("the space names no setting: " + EXAMPLE);
    }
    return new SearchSpace(ranges);
  }

  private static JsonObject object(byte[] json) {
    if (IntStream.range(0, json.length).map(i -> json[i]).filter(c -> c == '[' || c == '{').count()
        > MAX_BRACKETS) {
      throw new InputException("the space has too many brackets: " + EXAMPLE);
    }
    try {
      return JsonParser.object().from(new ByteArrayInputStream(json));
    } catch (JsonParserException e) {
      throw new InputException(
          "the space is not a JSON object (" + e.getMessage() + "): " + EXAMPLE, e);
    }
  }

  private static ParameterRange axis(Hyperparameter hyperparameter, @Nullable Object value) {
    if (value instanceof JsonObject range && hyperparameter != Hyperparameter.ENCODER) {
      return range(hyperparameter, range);
    }
    List<?> values = value instanceof List<?> list ? list : Collections.singletonList(value);
    Require.that(!values.isEmpty(), hyperparameter.key(), "at least one value", "[]");
    return new ParameterRange.Choices(values.stream().map(hyperparameter::check).toList());
  }

  private static ParameterRange range(Hyperparameter hyperparameter, JsonObject range) {
    String name = hyperparameter.key();
    Require.that(
        range.has("min")
            && range.has("max")
            && Set.of("min", "max", "scale").containsAll(range.keySet()),
        "the keys of " + name + "'s range",
        "min, max and perhaps scale",
        range.keySet());
    Number min = (Number) hyperparameter.check(range.get("min"));
    Number max = (Number) hyperparameter.check(range.get("max"));
    Require.that(max.doubleValue() >= min.doubleValue(), name + "'s max", "at least " + min, max);
    boolean usuallyLog =
        hyperparameter == Hyperparameter.LEARNING_RATE
            || hyperparameter == Hyperparameter.BATCH_SIZE;
    String scale = String.valueOf(range.getOrDefault("scale", usuallyLog ? "log" : "linear"));
    boolean log = scale.equals("log");
    Require.that(log || scale.equals("linear"), name + "'s scale", "log or linear", scale);
    Require.that(!log || min.doubleValue() > 0, name + "'s min on a log scale", "above 0", min);
    return max.doubleValue() > min.doubleValue()
        ? new ParameterRange.Range(
            min.doubleValue(), max.doubleValue(), log, hyperparameter.isWhole())
        : new ParameterRange.Choices(List.of(min));
  }
}
