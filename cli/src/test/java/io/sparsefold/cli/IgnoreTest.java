package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** With D = I and λ = 0.5, the columns a = 3 and b = 4 have the code (2.5, 3.5), and no others. */
class IgnoreTest {
  private static final DenseMatrix CODE = DenseMatrix.of(new float[][] {{2.5f, 3.5f}});

  private Tables files;
  private Path model;

  @BeforeEach
  void makeFolder(@TempDir Path folder) {
    files = new Tables(folder);
    model = files.file("model.sfm");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "name,ts,a,b/x,99,3,4|--ignore 2",
        "name,ts,a,b/x,99,3,4|--ignore 1-2",
        "name,ts,a,b/x,99,3,4|--ignore name,TS",
        "name,ts,a,b/x,99,3,4|--ignore ts --id-column ts",
        "y,a,ts,b/1,3,99,4|--labels 1 --ignore 3",
        "x,99,3,4|--no-header --ignore 2",
        "a,b,ts/3,4,|--ignore ts",
        "a,ts,b/3,NaN,4|--ignore ts",
        "3,1,2/3,4,99|--header --ignore 2"
      })
  void columnsAreNamedAndCountedAsTheFileHasThem(String table, String options) throws IOException {
    teach(table, options);
    assertThat(files.read("taught.npy")).isEqualTo(CODE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"b,a/4,3", "ts,a,b/,3,4", "ts,a,b/noon,3,4", "99,3,4", "NaN,3,4"})
  void newRowsNeedNoValueInAnIgnoredColumn(String table) throws IOException {
    teach("ts,a,b/99,3,4", "--ignore ts");
    Cli.ok("encode", model, table("new.csv", table), "-o", files.file("codes.npy"));
    assertThat(files.read("codes.npy")).isEqualTo(CODE);
  }

  @Test
  void anIgnoredColumnKeepsItsPlaceAndMayBeTheId() throws IOException {
    teach("ts,a,b/1700000038,3,4", "--ignore ts");
    Path codes = files.file("codes.csv");
    Cli.ok("encode", model, files.file("rows.csv"), "--id-column", "ts", "-o", codes);

    assertThat(Files.readAllLines(codes)).containsExactly("ts,atom_1,atom_2", "1700000038,2.5,3.5");
    assertThat(Model.load(model).inputWidth()).isEqualTo(3);
    assertThat(Cli.json("info", model).get("ignored_columns").toString()).isEqualTo("[\"ts\"]");
  }

  @Test
  void aColumnThatCountsIsStillNeeded() throws IOException {
    teach("ts,a,b/99,3,4", "--ignore ts");
    Path lacking = table("new.csv", "ts,a/99,3");
    assertThat(Cli.refused("encode", model, lacking, "-o", files.file("codes.npy")))
        .contains("lacks the column b;");
  }

  private Path table(String name, String lines) throws IOException {
    return files.text(name, lines.replace('/', '\n') + "\n");
  }

  private void teach(String table, String options) throws IOException {
    Stream<Object> paths =
        Stream.of(
            "teach",
            table("rows.csv", table),
            "-o",
            model,
            "--codes",
            files.file("taught.npy"),
            "--dictionary",
            table("atoms.csv", "1,0/0,1"));
    String words = "--method lasso --normalize none --lambda 0.5 --drop-ids " + options;
    Cli.ok(Stream.concat(paths, Stream.of(words.split(" "))).toArray());
  }
}
