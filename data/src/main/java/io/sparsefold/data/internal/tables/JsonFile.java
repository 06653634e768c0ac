package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Column.Kind;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.StoredVector;
import io.sparsefold.data.internal.tables.JsonRecords.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * JSON Lines, or one JSON array of records. A record is a list of numbers, or an object whose
 * fields are the columns of a table. Codes have the number of atoms, and then a map from atom to
 * weight.
 */
public final class JsonFile extends TableFile {
  private static final int SAMPLE_RECORDS = 200;
  private static final Pattern CODES =
      Pattern.compile("\\{\"atoms\": ?(\\d{1,7}), ?\"code\": ?\\{");

  /** A field that ever holds numbers is numeric, so that its other values are faults. */
  private static final List<Kind> PREVAILING =
      List.of(Kind.LIST, Kind.NUMBER, Kind.TEXT, Kind.EMPTY);

  private final boolean inArray;

  private final List<Column> columns = new ArrayList<>();

  /** Finds the fields. Any record may add one, so all are looked at unless the rows are lists. */
  public JsonFile(Input input) throws IOException {
    super(input);
    inArray = JsonRecords.isOneArray(input);
    Matcher codes = CODES.matcher(input.head());
    sparseWidth = codes.lookingAt() ? Integer.parseInt(codes.group(1)) : 0;
    Map<String, Kind> kinds = new LinkedHashMap<>();
    BinaryOperator<Kind> prevailing =
        BinaryOperator.minBy(Comparator.comparing(PREVAILING::indexOf));
    try (JsonRecords records = new JsonRecords(input, inArray, sparseWidth > 0)) {
      long count = 0;
      for (;
          (count < SAMPLE_RECORDS || !kinds.containsValue(Kind.LIST)) && records.next();
          count++) {
        records.fields.forEach((name, value) -> kinds.merge(name, value.kind(), prevailing));
      }
      // One nested object is a whole document, such as a table by columns, and is not one row.
      boolean nested = records.nested || Collections.frequency(kinds.values(), Kind.LIST) > 1;
      if (count == 1 && !inArray && sparseWidth == 0 && nested) {
        throw new InputException(
            "it is one JSON document, whose rows cannot be told; save one record on each line, as pandas does with to_json(orient=\"records\", lines=True)");
      }
    }
    kinds.forEach((name, kind) -> columns.add(new Column(name, columns.size(), kind)));
    Stream<Column> ids = columns.stream().filter(it -> sparseWidth > 0 && it.isText());
    ownIds = ids.map(Column::name).findFirst().orElse(null);
  }

  @Override
  protected Schema schema(ReadOptions options, boolean onlyLabels) throws IOException {
    Map<String, Integer> places = new HashMap<>();
    IntStream.range(0, sparseWidth).forEach(k -> places.put("atom_" + (k + 1), k));
    IntStream.range(0, options.wanted.size()).forEach(k -> places.put(options.wanted.get(k), k));
    return new Schema(
        columns, TableRecord.sample(records(places)), all -> records(places), false, '.');
  }

  private Stream<TableRecord> records(Map<String, Integer> places) throws IOException {
    JsonRecords records = new JsonRecords(input, inArray, sparseWidth > 0);
    return TableRecord.stream(() -> records.next() ? record(records, places) : null, records);
  }

  private TableRecord record(JsonRecords at, Map<String, Integer> places) {
    Map<String, Value> fields = at.fields;
    List<String> cells = columns.stream().map(it -> cell(fields, it.name())).toList();
    return new TableRecord(
        at.place, cells, false, j -> sparse(fields.get(columns.get(j).name()), places));
  }

  @Override
  protected String place(long line, Column column) {
    return (inArray ? "record " : "line ") + line + ", field " + MessageText.quote(column.name());
  }

  /** A field that was cut into several is a fault, and must not pass for a gap. */
  private static String cell(Map<String, Value> fields, String name) {
    Value value = fields.get(name);
    boolean cut =
        value == null
            && (fields.containsKey(name + ".1")
                || (name.equals("values") && fields.containsKey("1")));
    return value != null ? value.cell() : cut ? "a list of mixed values" : "";
  }

  private @Nullable StoredVector sparse(@Nullable Value list, Map<String, Integer> places) {
    if (list == null || list.indices() == null) {
      return null;
    }
    double[] indices = list.indices().stream().mapToDouble(key -> index(key, places)).toArray();
    double[] values = list.texts().stream().mapToDouble(CellType::number).toArray();
    return new StoredVector(list.size(), indices, values);
  }

  private double index(String key, Map<String, Integer> places) {
    if (sparseWidth > 0 && !places.containsKey(key)) {
      throw new InputException(
          "the atom "
              + MessageText.quote(key)
              + " is unknown; decode it with the model that made it");
    }
    return sparseWidth > 0 ? places.getOrDefault(key, -1) : CellType.number(key);
  }
}
