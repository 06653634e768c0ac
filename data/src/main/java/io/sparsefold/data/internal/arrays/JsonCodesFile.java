package io.sparsefold.data.internal.arrays;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.read.SparseRows;
import io.sparsefold.data.internal.tables.Tables;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Codes as JSON Lines: in each record, the number of atoms, a map from atom to weight, and perhaps
 * an id and what {@link RowScale} names.
 */
public final class JsonCodesFile implements DataFile {
  private static final Pattern START =
      Pattern.compile("\\{\"atoms\": ?(\\d{1,9}), ?\"code\": ?\\{");
  private static final Pattern NUMBERED = Pattern.compile("atom_[1-9]\\d{0,8}");
  private static final int BATCH = 256;

  private final Input input;
  private final int atoms;
  private final Column code = new Column("code", 1, Column.Kind.LIST);

  /** The other fields of the first record. */
  private final List<Column> others = new ArrayList<>();

  /** Reads the first record. */
  public JsonCodesFile(Input input) throws IOException {
    this.input = input;
    Matcher start = START.matcher(input.head());
    atoms = RowSet.requireWidth(start.lookingAt() ? Integer.parseInt(start.group(1)) : 0);
    try (JsonParser json = new JsonFactory().createParser(input.stream())) {
      json.nextToken();
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        JsonToken value = json.nextToken();
        if (value.isScalarValue() && !key.equals("atoms")) {
          others.add(
              new Column(
                  key,
                  others.size() + 2,
                  value.isNumeric() ? Column.Kind.NUMBER : Column.Kind.TEXT));
        }
        json.skipChildren();
      }
    }
  }

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return START.matcher(input.head()).lookingAt();
  }

  @Override
  public List<Entry> contents(ReadOptions options) {
    return Selection.entries(Stream.concat(Stream.of(code), others.stream()).toList());
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    if (name != null && !name.equals(code.name())) {
      throw new InputException("it holds codes alone, so leave out :" + name);
    }
    Column id =
        options.idColumn() != null
            ? Selection.labels(others, options.idColumn())
            : others.stream()
                .filter(column -> column.kind() == Column.Kind.TEXT)
                .findFirst()
                .orElse(null);
    Selection table =
        new Selection(List.of(code), id, Set.of(), options.cells() ? others : List.of());
    return Tables.oriented(
        new RowSet(
            RowSet.UNCOUNTED,
            atoms,
            RowSet.Storage.SPARSE,
            table,
            List.of(),
            () -> new Records(table, options.wanted())),
        options);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    return Tables.ids(
        () -> new Records(new Selection(List.of(code), Selection.labels(others, name)), List.of()));
  }

  private final class Records implements Cursor {
    private final JsonParser json;
    private final Selection table;

    /** The place of each atom, by its name. */
    private final Map<String, Integer> places = new HashMap<>();

    Records(Selection table, List<String> names) throws IOException {
      this.table = table;
      names.forEach(name -> places.put(name, places.size()));
      json = new JsonFactory().createParser(input.stream());
    }

    @Override
    public @Nullable Batch next() throws IOException {
      SparseRows rows = new SparseRows(BATCH, atoms);
      List<String> ids = new ArrayList<>();
      List<List<String>> cells = new ArrayList<>();
      try {
        while (cells.size() < BATCH && json.nextToken() != null) {
          Map<String, String> fields = read(rows, cells.size());
          Stream.ofNullable(table.id()).forEach(id -> ids.add(text(fields, id)));
          cells.add(table.aside().stream().map(column -> text(fields, column)).toList());
        }
      } catch (JsonProcessingException e) {
        throw fault("it is not a record of codes");
      }
      return cells.isEmpty()
          ? null
          : new Batch(
              rows.build().slice(0, cells.size()),
              ids,
              table.aside().isEmpty() ? List.of() : cells);
    }

    /** Adds a record's code to the rows, and returns its fields. */
    private Map<String, String> read(SparseRows rows, int row) throws IOException {
      Map<String, String> fields = new HashMap<>();
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        json.nextToken();
        fields.put(key, json.getText());
        while (key.equals(code.name()) && json.nextFieldName() != null) {
          json.nextToken();
          rows.add(row, place(json.currentName()), json.getDoubleValue());
        }
        json.skipChildren();
      }
      if (!"{".equals(fields.get(code.name()))
          || !String.valueOf(atoms).equals(fields.get("atoms"))) {
        throw fault("it has no code of %d atoms, as the first has".formatted(atoms));
      }
      return fields;
    }

    private int place(String atom) {
      Integer place = places.get(atom);
      if (place == null && NUMBERED.matcher(atom).matches()) {
        place = Integer.parseInt(atom.substring("atom_".length())) - 1;
        places.put(atom, place);
      }
      if (place == null || place >= atoms) {
        throw fault(
            "the atom %s is unknown; give the codes to decode, with the model that made them"
                .formatted(MessageText.quote(atom)));
      }
      return place;
    }

    private String text(Map<String, String> fields, Column column) {
      String text = fields.get(column.name());
      if (text == null) {
        throw fault("it lacks the field " + column.name());
      }
      return text;
    }

    private InputException fault(String cause) {
      return new InputException("line %d: %s".formatted(json.currentLocation().getLineNr(), cause));
    }

    @Override
    public void close() throws IOException {
      json.close();
    }
  }
}
