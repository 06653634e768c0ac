package io.sparsefold.data.internal.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.Selection;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Codes as JSON Lines: in each record, the number of atoms, a map from atom to weight, and perhaps
 * an id and what {@link RowScale} names.
 */
public final class JsonCodesFile implements DataFile {
  private static final Pattern START = Pattern.compile("\\{\"atoms\": ?\\d{1,9}, ?\"code\": ?\\{");
  private static final Column CODE = new Column("code", 1, Column.Kind.LIST);

  private final Input input;
  private final int atoms;

  /** The other fields of the first record. */
  private final List<Column> others = new ArrayList<>();

  /** Reads the first record. */
  public JsonCodesFile(Input input) throws IOException {
    this.input = input;
    try (BufferedReader lines = lines()) {
      JsonObject first = parse(lines.readLine(), 1);
      atoms = RowSet.requireWidth(first.getInt("atoms"));
      for (String key : first.keySet().stream().skip(2).toList()) {
        others.add(
            new Column(
                key,
                others.size() + 2,
                first.isNumber(key) ? Column.Kind.NUMBER : Column.Kind.TEXT));
      }
    }
  }

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return START.matcher(input.head()).lookingAt();
  }

  @Override
  public List<Variable> contents(ReadOptions options) {
    return Selection.entries(Stream.concat(Stream.of(CODE), others.stream()).toList());
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) {
    if (name != null && !name.equals(CODE.name())) {
      throw new InputException("it holds codes alone, so leave out :" + name);
    }
    Column id =
        options.idColumn != null
            ? Selection.labels(others, options.idColumn)
            : others.stream().filter(Column::isText).findFirst().orElse(null);
    Selection table =
        new Selection(List.of(CODE), id, Set.of(), options.cells ? others : List.of());
    return new RowSet(
        RowSet.UNCOUNTED, atoms, true, table, sink -> read(table, options.wanted, sink));
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    String column = Selection.labels(others, name).key();
    return rows(null, options.with(it -> it.idColumn = column)).ids();
  }

  private void read(Selection table, List<String> names, RowSink sink) throws IOException {
    Map<String, Integer> places = new HashMap<>();
    IntStream.range(0, atoms).forEach(k -> places.put("atom_" + (k + 1), k));
    IntStream.range(0, names.size()).forEach(k -> places.put(names.get(k), k));
    try (BufferedReader lines = lines()) {
      for (String line; (line = lines.readLine()) != null; ) {
        if (line.isBlank()) {
          continue;
        }
        long number = sink.count() + 1;
        JsonObject record = parse(line, number);
        JsonObject code = record.getObject(CODE.name());
        if (code == null
            || record.getInt("atoms") != atoms
            || !code.keySet().stream().allMatch(code::isNumber)
            || others.stream().anyMatch(it -> record.get(it.name()) == null)) {
          throw new InputException(
              "record %d is not a code of %d atoms, with the fields that the first has"
                  .formatted(number, atoms));
        }
        Function<Column, String> text = column -> String.valueOf(record.get(column.name()));
        sink.describe(
            table.id() == null ? "" : text.apply(table.id()),
            table.aside().stream().map(text).toList());
        sink.addScattered(
            1,
            visitor -> {
              for (String atom : code.keySet()) {
                Integer place = places.get(atom);
                if (place == null) {
                  throw new InputException(
                      "record %d: the atom %s is unknown; give the codes to decode, with the model that made them"
                          .formatted(number, MessageText.quote(atom)));
                }
                visitor.visit(0, place, code.getDouble(atom));
              }
            });
      }
    }
  }

  private BufferedReader lines() throws IOException {
    return new BufferedReader(new InputStreamReader(input.stream(), UTF_8.newDecoder()));
  }

  private static JsonObject parse(String line, long number) {
    try {
      return JsonParser.object().from(line);
    } catch (JsonParserException e) {
      throw new InputException(
          "record %d is not valid JSON; copy or save it again".formatted(number), e);
    }
  }
}
