package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.tables.JsonRecords.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * JSON Lines, or one JSON array of records. A record is a list of numbers, or an object whose
 * fields are the columns of a table.
 */
public final class JsonFile implements DataFile {
  private static final int SAMPLE_RECORDS = 200;
  private static final Pattern START =
      Pattern.compile(
          "(\u00ef\u00bb\u00bf|\u00ff\u00fe|\u00fe\u00ff)?\\s*(\\{\\s*[\"}]|\\[\\s*([\\[{\"]|(-?\\d[-+.\\deE]*|NaN|null)\\s*,))");

  private final Input input;
  private final boolean inArray;
  private final List<Map<String, Value>> sample = new ArrayList<>();
  private final List<Column> columns = new ArrayList<>();

  /** The place of each field in the first record. */
  private final Map<String, Integer> order = new HashMap<>();

  /** Finds the fields in the first records. */
  public JsonFile(Input input) throws IOException {
    this.input = input;
    inArray = JsonRecords.isOneArray(input);
    Map<String, Column.Kind> kinds = new LinkedHashMap<>();

    try (JsonRecords records = new JsonRecords(input, inArray)) {
      long values = 0;
      while (sample.size() < 2 || (sample.size() < SAMPLE_RECORDS && values < Cursor.VALUES)) {
        Map<String, Value> fields = records.next();
        if (fields == null) {
          break;
        }
        if (sample.isEmpty() && new HashSet<>(records.firstFields()).containsAll(fields.keySet())) {
          // A field that starts with a null keeps its place.
          records.firstFields().forEach(name -> order.put(name, order.size()));
        }
        sample.add(fields);
        fields.forEach((name, value) -> kinds.merge(name, kind(value), JsonFile::prevailing));
        values += fields.values().stream().mapToLong(value -> 1L + value.numbers().length).sum();
      }
    }
    kinds.entrySet().stream()
        .sorted(
            Comparator.comparing(field -> order.getOrDefault(field.getKey(), Integer.MAX_VALUE)))
        .forEach(
            field -> columns.add(new Column(field.getKey(), columns.size(), field.getValue())));
    if (sample.size() == 1 && !inArray) {
      requireRecord();
    }
  }

  /** Whether the file is named as JSON Lines, or starts as a JSON object or list does. */
  public static boolean recognises(Input input) {
    boolean wide = Lines.wideCharset(input.head()) != null;
    return input.hasExtension(".jsonl")
        || START.matcher(wide ? input.head().replace("\0", "") : input.head()).lookingAt();
  }

  private static Column.Kind kind(Value value) {
    boolean empty = value.kind() == Column.Kind.LIST && value.numbers().length == 0;
    return empty ? Column.Kind.EMPTY : value.kind();
  }

  /** A field that ever holds numbers is numeric, so that its other values are faults. */
  private static Column.Kind prevailing(Column.Kind one, Column.Kind other) {
    return Stream.of(Column.Kind.LIST, Column.Kind.NUMBER, Column.Kind.TEXT)
        .filter(kind -> kind == one || kind == other)
        .findFirst()
        .orElse(one);
  }

  /** One nested object is a whole document, such as a table by columns, and is not one row. */
  private void requireRecord() throws IOException {
    long lists = columns.stream().filter(column -> column.kind() == Column.Kind.LIST).count();
    if (lists > 1 || JsonRecords.startsNested(input)) {
      throw new InputException(
          "it is one JSON document, whose rows cannot be told; save one record on each line, as"
              + " pandas does with to_json(orient=\"records\", lines=True)");
    }
  }

  @Override
  public List<Entry> contents(ReadOptions options) {
    return Selection.entries(columns);
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    List<Column> offered = new ArrayList<>(columns);
    if (options.gaps()) { // A model's field may be null in all the first records.
      Set<String> absent = new LinkedHashSet<>(options.wanted());
      absent.retainAll(order.keySet());
      columns.forEach(column -> absent.remove(column.name()));
      absent.forEach(field -> offered.add(new Column(field, offered.size(), Column.Kind.NUMBER)));
    }
    Selection selection = Selection.of(offered, name, options, input);
    boolean byFields = name == null && options.wanted().isEmpty() && !selection.isList();
    if (byFields) {
      for (Column column : selection.unusedText(columns, options)) {
        ColumnWarnings.ofText(column, values(column).map(Value::text).toList(), input);
      }
    }
    int width =
        selection.isList()
            ? values(selection.features().get(0))
                .filter(value -> kind(value) == Column.Kind.LIST)
                .findFirst()
                .orElseThrow()
                .numbers()
                .length
            : selection.features().size();
    return Tables.rows(
        selection, width, () -> new Rows(selection, width, byFields, options.gaps()), options);
  }

  private Stream<Value> values(Column column) {
    return sample.stream().flatMap(fields -> Stream.ofNullable(fields.get(column.name())));
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    Selection selection = new Selection(List.of(), Selection.labels(columns, name));
    return Tables.ids(() -> new Rows(selection, 0, false, false));
  }

  private final class Rows extends RowCursor {
    private final JsonRecords records = new JsonRecords(input, inArray);
    private final Set<String> known = new HashSet<>();
    private final Selection selection;

    /** Whether every numeric field is meant, so that a new one cannot be left out. */
    private final boolean allFields;

    private final boolean gaps;

    private String id = "";

    Rows(Selection selection, int width, boolean allFields, boolean gaps) throws IOException {
      super(width, selection.id() != null);
      this.selection = selection;
      this.allFields = allFields;
      this.gaps = gaps;
      columns.forEach(column -> known.add(column.name()));
    }

    @Override
    boolean read(double[] row) throws IOException {
      Map<String, Value> fields = records.next();
      if (fields == null) {
        return false;
      }
      if (selection.isList()) {
        readList(fields, selection.features().get(0).name(), row);
      } else {
        readNumbers(fields, row);
      }
      if (selection.id() != null) {
        Value value = fields.get(selection.id().name());
        if (value == null || value.kind() == Column.Kind.LIST) {
          throw fault(selection.id().name(), "has no text or number; give every record one");
        }
        id = value.text();
      }
      return true;
    }

    private void readList(Map<String, Value> fields, String name, double[] row) {
      Value value = fields.get(name);
      if (value == null || value.kind() != Column.Kind.LIST) {
        Arrays.fill(row, gap(name, value, "a list of numbers"));
        return;
      }
      if (value.numbers().length != row.length) {
        throw fault(
            name,
            "has %d values, but the first has %d; give all the same length"
                .formatted(value.numbers().length, row.length));
      }
      System.arraycopy(value.numbers(), 0, row, 0, row.length);
    }

    private void readNumbers(Map<String, Value> fields, double[] row) {
      for (int j = 0; j < row.length; j++) {
        String name = selection.features().get(j).name();
        Value value = fields.get(name);
        if (value != null && value.kind() == Column.Kind.NUMBER) {
          row[j] = value.numbers()[0];
        } else if (selection.ignored().contains(j)) {
          row[j] = 0;
        } else {
          row[j] = gap(name, value, "a number");
        }
      }
      if (allFields) {
        fields.forEach(
            (name, value) -> {
              if (value.numbers().length > 0 && !known.contains(name)) {
                throw fault(name, "is not in the first records; give all the same fields");
              }
            });
      }
    }

    /** NaN for a field that has no value, if that is allowed. */
    private double gap(String field, @Nullable Value value, String expected) {
      if (value != null && (value.kind() == Column.Kind.LIST || !CellType.isGap(value.text()))) {
        throw fault(field, "is not " + expected + "; correct or remove the record");
      } else if (!gaps) {
        throw fault(field, "is missing or null; " + Gaps.CURE);
      }
      return Double.NaN;
    }

    private InputException fault(String field, String cause) {
      return new InputException(
          "%s: the field %s %s".formatted(records.place(), MessageText.quote(field), cause));
    }

    @Override
    String id() {
      return id;
    }

    @Override
    public void close() throws IOException {
      records.close();
    }
  }
}
