package io.sparsefold.data.internal.tables;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Column.Kind;
import io.sparsefold.data.internal.read.Input;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The records of JSON Lines, or the elements of a file's one array, each flattened to fields. A
 * nested field is named by its path, such as {@code meta.label} or {@code data.1.embedding}.
 */
final class JsonRecords implements Closeable {
  /** Python writes NaN and Infinity. They are read, so that a message can name their place. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .build();

  private static final Value NULL = new Value(Kind.EMPTY, List.of());

  /** The current record's fields, in their order. */
  Map<String, Value> fields = Map.of();

  /** Its line, or its number in the array. */
  long place;

  /** Whether a record so far had an object of numbers, or a list of lists or objects, in it. */
  boolean nested;

  private final JsonParser parser;
  private final boolean inArray;
  private final boolean codes;

  /** A field's value as the file spells it: one text, or those of a list, which may be sparse. */
  record Value(Kind kind, List<String> texts, @Nullable List<String> indices, double size) {
    Value(Kind kind, List<String> texts) {
      this(kind, texts, null, texts.size());
    }

    String cell() {
      return kind == Kind.LIST ? "[" + String.join(",", texts) + "]" : String.join(", ", texts);
    }
  }

  JsonRecords(Input input, boolean inArray, boolean codes) throws IOException {
    parser = JSON.createParser(input.text());
    this.inArray = inArray;
    this.codes = codes;
    if (inArray) {
      parser.nextToken();
    }
  }

  /** Whether the file is one array of lists or objects, and nothing else. */
  static boolean isOneArray(Input input) throws IOException {
    try (JsonParser parser = JSON.createParser(input.text())) {
      if (parser.nextToken() != JsonToken.START_ARRAY || !parser.nextToken().isStructStart()) {
        return false;
      }
      do {
        parser.skipChildren();
      } while (parser.nextToken() != JsonToken.END_ARRAY);
      return parser.nextToken() == null;
    } catch (JsonProcessingException e) {
      throw invalid(e);
    }
  }

  /** Moves to the next record, if there is one. */
  boolean next() throws IOException {
    try {
      JsonToken token = parser.nextToken();
      if (token == null || token == JsonToken.END_ARRAY) {
        return false;
      }
      place = inArray ? place + 1 : parser.currentTokenLocation().getLineNr();
      if (!token.isStructStart()) {
        String where = (inArray ? "record " : "line ") + place;
        throw new InputException(where + " is neither a list nor an object; correct or remove it");
      }
      fields = new LinkedHashMap<>();
      Optional.ofNullable(read("", fields)).ifPresent(list -> fields.put("values", list));
      return true;
    } catch (JsonProcessingException e) {
      throw invalid(e);
    }
  }

  private static InputException invalid(JsonProcessingException e) {
    JsonLocation at = e.getLocation();
    String message = e.getOriginalMessage();
    String place =
        at == null ? "" : "line " + at.getLineNr() + ", character " + at.getColumnNr() + ": ";
    String cause =
        message.contains("exceeds the maximum")
            ? "it passes a limit (" + message.replaceFirst(", from .*", ")")
            : "it is not valid JSON (" + message.split(":| \\(|\n", 2)[0];
    return new InputException(place + cause + "); save it as JSON Lines, CSV or npy", e);
  }

  /** The value that starts here; or null, if it is several, which are added to the fields. */
  private @Nullable Value read(String prefix, Map<String, Value> into) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isStructStart()) {
      return token == JsonToken.START_OBJECT ? readObject(prefix, into) : readArray(prefix, into);
    }
    boolean word = token == JsonToken.VALUE_STRING && parser.getParsingContext().inArray();
    boolean gap = word && CellType.isGap(parser.getText());
    return token == JsonToken.VALUE_NULL || gap
        ? NULL
        : new Value(token.isNumeric() ? Kind.NUMBER : Kind.TEXT, List.of(parser.getText()));
  }

  /** A code is one list, and so is a vector as Spark writes it, dense or sparse. */
  private @Nullable Value readObject(String prefix, Map<String, Value> into) throws IOException {
    Map<String, Value> own = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = prefix + parser.currentName();
      nested |= parser.nextToken().isNumeric() && !prefix.isEmpty();
      Optional.ofNullable(read(name + ".", own)).ifPresent(value -> own.put(name, value));
    }
    if (codes && prefix.equals("code.")) {
      List<String> atoms =
          own.keySet().stream().map(key -> key.substring(prefix.length())).toList();
      double size = CellType.number(Objects.requireNonNullElse(into.remove("atoms"), NULL).cell());
      return new Value(Kind.LIST, own.values().stream().map(Value::cell).toList(), atoms, size);
    }
    Value values = own.get(prefix + "values");
    Value indices = own.get(prefix + "indices");
    double size = CellType.number(own.getOrDefault(prefix + "size", NULL).cell());
    boolean sparse = indices != null && !Double.isNaN(size);
    boolean dense =
        own.containsKey(prefix + "type")
            && !prefix.isEmpty()
            && own.values().stream().filter(it -> it.kind != Kind.EMPTY).count() == 2;
    boolean listed = values != null && (values.kind == Kind.LIST || values.kind == Kind.EMPTY);
    if (values != null && listed && (sparse || dense)) {
      Stream.of("type", "size", "indices", "values").forEach(key -> own.remove(prefix + key));
      Value list =
          indices != null && sparse
              ? new Value(Kind.LIST, values.texts, indices.texts, size)
              : values;
      own.put(prefix.isEmpty() ? "values" : prefix.substring(0, prefix.length() - 1), list);
    }
    into.putAll(own);
    return null;
  }

  /** Numbers, even in quotes, or lists of one length are one list; other strings are one text. */
  private @Nullable Value readArray(String prefix, Map<String, Value> into) throws IOException {
    List<@Nullable Value> items = new ArrayList<>();
    for (JsonToken token = parser.nextToken();
        token != JsonToken.END_ARRAY;
        token = parser.nextToken()) {
      nested |= token.isStructStart();
      items.add(read(token.isStructStart() ? prefix + (items.size() + 1) + "." : "", into));
    }
    List<String> texts = new ArrayList<>(items.size());
    Value first =
        items.stream().filter(it -> it != null && it.kind != Kind.EMPTY).findFirst().orElse(NULL);
    for (Value item : items) {
      if (item == null
          || (item.kind != Kind.EMPTY && (item.kind != first.kind || item.size != first.size))) {
        for (int k = 0; k < items.size(); k++) {
          Value each = items.get(k);
          into.compute(prefix + (k + 1), (name, old) -> each == null ? old : each);
        }
        return null;
      }
      texts.addAll(item.kind == Kind.EMPTY ? List.of("null") : item.texts);
    }
    boolean words =
        first.kind == Kind.TEXT
            && (texts.stream().noneMatch(it -> it.contains("."))
                || texts.stream().anyMatch(it -> CellType.of(it) == CellType.TEXT));
    return first.kind == Kind.EMPTY && !prefix.isEmpty()
        ? NULL
        : new Value(words ? Kind.TEXT : Kind.LIST, texts);
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }
}
