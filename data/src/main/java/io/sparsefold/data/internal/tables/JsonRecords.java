package io.sparsefold.data.internal.tables;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.RowSet;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The records of JSON Lines, or the elements of a file's one array, each flattened to fields. A
 * nested field is named by its path, such as {@code meta.label} or {@code data.1.embedding}.
 */
final class JsonRecords implements Closeable {
  /** The name of the field of a record that is a bare list. */
  private static final String BARE = "values";

  /** Whole numbers of more digits than this may not survive as doubles. */
  private static final int EXACT_DIGITS = 15;

  /** Python writes NaN and Infinity. They are read, so that a message can name their place. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .build();

  private final JsonParser parser;
  private final boolean inArray;
  private long number;
  private long line;
  private final List<String> firstFields = new ArrayList<>();

  /**
   * A field's value. A null has no field.
   *
   * @param text a number or a string, as the file spells it
   * @param numbers one for a number, those of a list, or none for text
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Value(Column.Kind kind, String text, double[] numbers) {
    static Value ofText(String text) {
      return new Value(Column.Kind.TEXT, text, new double[0]);
    }

    static Value ofNumber(String text, double number) {
      return new Value(Column.Kind.NUMBER, text, new double[] {number});
    }

    static Value ofList(double[] numbers) {
      return new Value(Column.Kind.LIST, "", numbers);
    }
  }

  JsonRecords(Input input, boolean inArray) throws IOException {
    parser = JSON.createParser(input.stream());
    this.inArray = inArray;
    if (inArray) {
      parser.nextToken();
    }
  }

  /** Whether the file is one array of lists or objects, and nothing else. */
  static boolean isOneArray(Input input) throws IOException {
    try (JsonParser parser = JSON.createParser(input.stream())) {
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

  /** Whether the first record has an object of numbers, or a list of lists or objects, in it. */
  static boolean startsNested(Input input) throws IOException {
    try (JsonParser parser = JSON.createParser(input.stream())) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        var context = parser.getParsingContext();
        boolean inner = context.getNestingDepth() > 1;
        if (inner && (context.getParent().inArray() || (context.inObject() && token.isNumeric()))) {
          return true;
        }
      }
      return false;
    }
  }

  /** The next record's fields in their order, or null after the last. */
  @Nullable Map<String, Value> next() throws IOException {
    try {
      JsonToken token = parser.nextToken();
      if (token == null || token == JsonToken.END_ARRAY) {
        return null;
      }
      number++;
      line = parser.currentTokenLocation().getLineNr();
      if (!token.isStructStart()) {
        throw new InputException(
            place() + " is neither a list nor an object; correct or remove it");
      }
      Map<String, Value> fields = new LinkedHashMap<>();
      read("", fields);
      return fields;
    } catch (JsonProcessingException e) {
      throw invalid(e);
    }
  }

  /** What messages call the last record. */
  String place() {
    return inArray ? "record " + number : "line " + line;
  }

  private static InputException invalid(JsonProcessingException e) {
    String place =
        e.getLocation() == null
            ? "it"
            : "line %d, character %d: it"
                .formatted(e.getLocation().getLineNr(), e.getLocation().getColumnNr());
    return new InputException(
        "%s is not valid JSON (%s); save it as JSON Lines, CSV or npy"
            .formatted(place, e.getOriginalMessage().split(":| \\(|\n", 2)[0]),
        e);
  }

  /** The named fields of the first record in their order, with those that are null. */
  List<String> firstFields() {
    return firstFields;
  }

  private void read(String path, Map<String, Value> fields) throws IOException {
    JsonToken token = parser.currentToken();
    if (token == JsonToken.START_OBJECT) {
      readObject(path, fields);
    } else if (token == JsonToken.START_ARRAY) {
      readArray(path, fields);
    } else if (token.isNumeric()) {
      fields.put(path, Value.ofNumber(parser.getText(), parser.getDoubleValue()));
    } else if (token != JsonToken.VALUE_NULL) {
      fields.put(path, Value.ofText(parser.getText()));
    }
  }

  private void readObject(String path, Map<String, Value> fields) throws IOException {
    Map<String, Value> own = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      parser.nextToken();
      if (number == 1) {
        firstFields.add(child(path, name));
      }
      read(child(path, name), own);
    }
    Value values = own.get(child(path, "values"));
    Value indices = own.get(child(path, "indices"));
    Value size = own.get(child(path, "size"));
    boolean denseVector = own.size() == 2 && own.containsKey(child(path, "type"));
    if (values != null && indices != null && size != null && size.kind == Column.Kind.NUMBER) {
      Stream.of("type", "size", "indices", "values").forEach(key -> own.remove(child(path, key)));
      own.put(listName(path), expanded(size.numbers[0], indices.numbers, values.numbers));
    } else if (values != null
        && values.kind == Column.Kind.LIST
        && denseVector
        && !path.isEmpty()) {
      own.clear();
      own.put(path, values);
    }
    fields.putAll(own);
  }

  /** A sparse vector, as Spark writes it. */
  private Value expanded(double size, double[] indices, double[] values) {
    if (size < 1
        || indices.length != values.length
        || !DoubleStream.of(indices).allMatch(i -> i >= 0 && i < size && i == Math.rint(i))) {
      throw new InputException(
          place() + ": a sparse vector needs an index from 0 to below its size for each value");
    }
    double[] dense = new double[RowSet.requireWidth(Math.ceil(size))];
    for (int k = 0; k < indices.length; k++) {
      dense[(int) indices[k]] += values[k];
    }
    return Value.ofList(dense);
  }

  /** A list of numbers is one field. A null in it is NaN. */
  private void readArray(String path, Map<String, Value> fields) throws IOException {
    DoubleStream.Builder leading = DoubleStream.builder();
    Map<Integer, String> longIntegers = new HashMap<>();
    JsonToken token = parser.nextToken();
    for (int i = 0; token.isNumeric() || token == JsonToken.VALUE_NULL; i++) {
      if (token == JsonToken.VALUE_NUMBER_INT && parser.getTextLength() > EXACT_DIGITS) {
        longIntegers.put(i, parser.getText());
      }
      leading.add(token.isNumeric() ? parser.getDoubleValue() : Double.NaN);
      token = parser.nextToken();
    }
    double[] numbers = leading.build().toArray();
    if (token == JsonToken.END_ARRAY) {
      fields.put(listName(path), Value.ofList(numbers));
      return;
    }
    Map<String, Value> elements = new LinkedHashMap<>();
    int count = 0;
    for (double value : numbers) {
      String text = longIntegers.getOrDefault(count, MessageText.label(value));
      elements.put(child(path, String.valueOf(++count)), Value.ofNumber(text, value));
    }
    boolean objects = false;
    for (; token != JsonToken.END_ARRAY; token = parser.nextToken()) {
      objects |= token == JsonToken.START_OBJECT;
      read(child(path, String.valueOf(++count)), elements);
    }
    Value joined = objects || elements.size() != count ? null : joined(elements);
    fields.putAll(joined == null ? elements : Map.of(listName(path), joined));
  }

  /** Strings as one text, or lists of one length as one list; otherwise null. */
  private static @Nullable Value joined(Map<String, Value> elements) {
    List<Value> all = List.copyOf(elements.values());
    Value first = all.get(0);
    if (!all.stream()
        .allMatch(each -> each.kind == first.kind && each.numbers.length == first.numbers.length)) {
      return null;
    }
    return first.kind == Column.Kind.TEXT
        ? Value.ofText(all.stream().map(Value::text).collect(Collectors.joining(", ")))
        : Value.ofList(all.stream().flatMapToDouble(each -> Arrays.stream(each.numbers)).toArray());
  }

  private static String listName(String path) {
    return path.isEmpty() ? BARE : path;
  }

  private static String child(String path, String name) {
    return path.isEmpty() ? name : path + "." + name;
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }
}
