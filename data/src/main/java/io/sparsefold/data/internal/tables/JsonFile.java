package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * JSON Lines, or one JSON array of records. A record is a list of numbers, or an object whose
 * fields are the columns of a table.
 */
public final class JsonFile extends TableFile {
  private static final int SAMPLE_RECORDS = 200;
  private static final Pattern START =
      Pattern.compile("\\s*(\\{\\s*[\"}]|\\[\\s*([\\[{\"]|(-?\\d[-+.\\deE]*|NaN|null)\\s*,))");

  /** A field that ever holds numbers is numeric, so that its other values are faults. */
  private static final List<Column.Kind> PREVAILING =
      List.of(Column.Kind.LIST, Column.Kind.NUMBER, Column.Kind.TEXT, Column.Kind.EMPTY);

  private final boolean inArray;
  private final List<Column> columns = new ArrayList<>();

  /** Finds the fields. Any record may add one, so all are looked at unless the rows are lists. */
  public JsonFile(Input input) throws IOException {
    super(input);
    inArray = JsonRecords.isOneArray(input);
    Map<String, Column.Kind> kinds = new LinkedHashMap<>();
    try (JsonRecords records = new JsonRecords(input, inArray)) {
      long count = 0;
      for (Map<String, JsonRecords.Value> fields;
          (count < SAMPLE_RECORDS || !kinds.containsValue(Column.Kind.LIST))
              && (fields = records.fields()) != null;
          count++) {
        fields.forEach(
            (name, value) ->
                kinds.merge(
                    name,
                    value.kind(),
                    BinaryOperator.minBy(Comparator.comparing(PREVAILING::indexOf))));
      }
      // One nested object is a whole document, such as a table by columns, and is not one row.
      if (count == 1
          && !inArray
          && (records.nested() || Collections.frequency(kinds.values(), Column.Kind.LIST) > 1)) {
        throw new InputException(
            "it is one JSON document, whose rows cannot be told; save one record on each line, as pandas does with to_json(orient=\"records\", lines=True)");
      }
    }
    kinds.forEach((name, kind) -> columns.add(new Column(name, columns.size(), kind)));
  }

  /** Whether the file is named as JSON Lines, or starts as a JSON object or list does. */
  public static boolean recognises(Input input) {
    return input.hasExtension(".jsonl") || START.matcher(input.textHead()).lookingAt();
  }

  @Override
  Schema schema(ReadOptions options, boolean onlyLabels) throws IOException {
    return new Schema(columns, TextRecord.sample(records()), this::records, false, '.');
  }

  private Stream<TextRecord> records() throws IOException {
    JsonRecords records = new JsonRecords(input, inArray);
    return TextRecord.stream(() -> records.next(columns), records);
  }

  @Override
  String place(long line, Column column) {
    return (inArray ? "record " : "line ") + line + ", field " + MessageText.quote(column.name());
  }
}
