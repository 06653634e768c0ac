package io.sparsefold.data.internal.tables;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Column.Kind;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.RowSet;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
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

  private final JsonParser parser;
  private final boolean inArray;

  private long place;
  private boolean nested;

  /** A field's value, as the file spells it: one text, or those of a list. */
  record Value(Kind kind, List<String> texts) {
    String cell() {
      return kind == Kind.LIST ? "[" + String.join(",", texts) + "]" : String.join(", ", texts);
    }
  }

  JsonRecords(Input input, boolean inArray) throws IOException {
    parser = JSON.createParser(input.text());
    this.inArray = inArray;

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

  /** Whether a record so far had an object of numbers, or a list of lists or objects, in it. */
  boolean nested() {
    return nested;
  }

  /** The next record as the cells of a table, or null after the last. */
  @Nullable TextRecord next(List<Column> columns) throws IOException {
    Map<String, Value> fields = fields();
    return fields == null
        ? null
        : new TextRecord(place, columns.stream().map(it -> cell(fields, it.name())).toList());
  }

  /** A field that was cut into several is a fault, and must not pass for a gap. */
  private static String cell(Map<String, Value> fields, String name) {
    Value value = fields.get(name);
    boolean cut =
        value == null
            && Stream.of(name + ".1", name.equals("values") ? "1" : name)
                .anyMatch(fields::containsKey);
    return value != null ? value.cell() : cut ? "a list of mixed values" : "";
  }

  /** The next record's fields in their order, or null after the last. */
  @Nullable Map<String, Value> fields() throws IOException {
    try {
      JsonToken token = parser.nextToken();
      if (token == null || token == JsonToken.END_ARRAY) {
        return null;
      }
      place = inArray ? place + 1 : parser.currentTokenLocation().getLineNr();
      if (!token.isStructStart()) {
        throw new InputException(
            place() + " is neither a list nor an object; correct or remove it");
      }
      Map<String, Value> fields = new LinkedHashMap<>();
      Value list = read("", fields);
      return list == null ? fields : Map.of("values", list);
    } catch (JsonProcessingException e) {
      throw invalid(e);
    }
  }

  private String place() {
    return (inArray ? "record " : "line ") + place;
  }

  private static InputException invalid(JsonProcessingException e) {
    String place =
        e.getLocation() == null
            ? "it"
            : "line %d, character %d: it"
                .formatted(e.getLocation().getLineNr(), e.getLocation().getColumnNr());
    String cause =
        e.getOriginalMessage().contains("exceeds the maximum")
            ? "passes a limit (%s)".formatted(e.getOriginalMessage().replaceFirst(", from .*", ")"))
            : "is not valid JSON (%s)".formatted(e.getOriginalMessage().split(":| \\(|\n", 2)[0]);
    return new InputException(place + " " + cause + "; save it as JSON Lines, CSV or npy", e);
  }

  /** The value that starts here; or null, if it is several, which are added to the fields. */
  private @Nullable Value read(String prefix, Map<String, Value> fields) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isStructStart()) {
      return token == JsonToken.START_OBJECT
          ? readObject(prefix, fields)
          : readArray(prefix, fields);
    }
    boolean gap =
        token == JsonToken.VALUE_STRING
            && parser.getParsingContext().inArray()
            && CellType.isGap(parser.getText());
    return token == JsonToken.VALUE_NULL || gap
        ? NULL
        : new Value(token.isNumeric() ? Kind.NUMBER : Kind.TEXT, List.of(parser.getText()));
  }

  /** A vector as Spark writes it, dense or sparse, is one list. */
  private @Nullable Value readObject(String prefix, Map<String, Value> fields) throws IOException {
    Map<String, Value> own = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = prefix + parser.currentName();
      nested |= parser.nextToken().isNumeric() && !prefix.isEmpty();
      Optional.ofNullable(read(name + ".", own)).ifPresent(value -> own.put(name, value));
    }
    Value values = own.get(prefix + "values");
    Value indices = own.get(prefix + "indices");
    Value size = own.getOrDefault(prefix + "size", NULL);
    if (values != null && values.kind != Kind.NUMBER && values.kind != Kind.TEXT) {
      boolean sparse = indices != null && size.kind == Kind.NUMBER;
      if (sparse
          || (own.containsKey(prefix + "type")
              && !prefix.isEmpty()
              && own.values().stream().filter(it -> it.kind != Kind.EMPTY).count() == 2)) {
        Stream.of("type", "size", "indices", "values").forEach(key -> own.remove(prefix + key));
        Value list =
            sparse
                ? expanded(
                    CellType.number(size.cell()),
                    Objects.requireNonNull(indices).texts,
                    values.texts)
                : values;
        own.put(prefix.isEmpty() ? "values" : prefix.substring(0, prefix.length() - 1), list);
      }
    }
    fields.putAll(own);
    return null;
  }

  private Value expanded(double size, List<String> indices, List<String> values) {
    if (!(size >= 1)
        || indices.size() != values.size()
        || indices.stream()
                .map(CellType::number)
                .filter(i -> i >= 0 && i < size && i == Math.rint(i))
                .distinct()
                .count()
            != values.size()) {
      throw new InputException(
          place()
              + ": a sparse vector needs a distinct index from 0 to below its size for each value");
    }
    List<String> dense =
        new ArrayList<>(Collections.nCopies(RowSet.requireWidth(Math.ceil(size)), "0"));
    IntStream.range(0, values.size())
        .forEach(k -> dense.set((int) CellType.number(indices.get(k)), values.get(k)));
    return new Value(Kind.LIST, dense);
  }

  /** Numbers, even in quotes, or lists of one length are one list; other strings are one text. */
  private @Nullable Value readArray(String prefix, Map<String, Value> fields) throws IOException {
    List<@Nullable Value> items = new ArrayList<>();
    for (JsonToken token = parser.nextToken();
        token != JsonToken.END_ARRAY;
        token = parser.nextToken()) {
      nested |= token.isStructStart();
      items.add(read(token.isStructStart() ? prefix + (items.size() + 1) + "." : "", fields));
    }
    List<String> texts = new ArrayList<>(items.size());
    Value first =
        items.stream()
            .filter(item -> !NULL.equals(item))
            .flatMap(Stream::ofNullable)
            .findFirst()
            .orElse(NULL);
    for (Value item : items) {
      if (item == null
          || (item.kind != Kind.EMPTY
              && (item.kind != first.kind || item.texts.size() != first.texts.size()))) {
        for (int k = 0; k < items.size(); k++) {
          Value each = items.get(k);
          if (each != null) {
            fields.put(prefix + (k + 1), each);
          }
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
