package io.sparsefold.data.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.internal.read.ReadOptions;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
  private static final float[][] ROWS = {{1.5f, -2, 30}, {0.25f, 4, 5}, {6, 7.5f, 8}};
  private static final String CLEAN = "a,b,c\n1.5,-2,30\n0.25,4,5\n6,7.5,8\n";

  private Fixtures files;

  @BeforeEach
  void start(@TempDir Path folder) {
    files = new Fixtures(folder);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        CLEAN,
        "1.5,-2,30\r0.25,4,5\r6,7.5,8",
        "\ufeff1.5,-2,30\r\n0.25,4,5\r\n6,7.5,8\r\n\r\n",
        "a;b;c\n1,5;-2;30\n0,25;4;5\n6;7,5;8\n",
        "sep=;\na;b;c;\n1.5;-2;30;\n.25;4;5;\n6;7.5;8;\n",
        "a\tb\tc\n1,5\t-2\t30\n0,25\t4\t5\n6\t7,5\t8\n",
        "  1.5 \t-2  3e1\n 25E-2 +4 5.\n6 7.5 8  \n",
        "1.5, \u22122, 30\n0.25, 4, 5\n6, 7.5, 8\n",
        "\"a\",\"b, c\",\"d\"\n\"1,5\",\"-2\",\"30\"\n\"0,25\",4,5\n6,\"7,5\",8\n",
        "Results, May\n\na,b,c\n1.5,-2,30\n\n0.25,4,5\n,,\n6,7.5,8\n",
        "Results,,\n,,\na,b,c\nm,s,kg\n1.5,-2,30\n0.25,4,5\n6,7.5,8\n",
        "Run,7,\na,b,c\n1.5,-2,30\n0.25,4,5\n6,7.5,8\n",
        "Results of May\n1.5,-2,30\n0.25,4,5\n6,7.5,8\n",
        "# a b c\n1.5 -2 30\n# a remark\n0.25 4 5\n6 7.5 8\n",
        ",a,b,c\n0,1.5,-2,30\n1,0.25,4,5\n2,6,7.5,8\n",
        "Unnamed: 0,a,b,c\n0,1.5,-2,30\n1,0.25,4,5\n2,6,7.5,8\n",
        ",0,1,2\n0,1.5,-2,30\n1,0.25,4,5\n2,6,7.5,8\n",
        "0,1,2\n1.5,-2.0,30.0\n0.25,4.0,5.0\n6.0,7.5,8.0\n",
        "\"a\" \"b\" \"c\"\n\"1\" 1.5 -2 30\n\"2\" 0.25 4 5\n\"3\" 6 7.5 8\n",
        "n,a,b,c\n\"x,\n\"\"y\"\"\",1.5,-2,30\n5\" nail,0.25,4,5\n\"c:\\\",6,7.5,8\n",
        "#x,1.5,-2,30\n#y,0.25,4,5\nz,6,7.5,8\n",
        "+1 1:1.5 2:-2 3:30 # a remark\n\n-1 qid:3 3:5 1:.25 2:4\n1,2 1:6 2:7.5 3:8\n",
        "1 0:1.5 1:-2 2:30\n1 0:0.25 1:4 2:5\n1 0:6 1:7.5 2:8"
      })
  void tablesAsPeopleSaveThemReadLikeACleanOne(String text) {
    assertThat(files.rows(files.file("t.txt", text))).isDeepEqualTo(ROWS);
    assertThat(files.rows(files.file("t.gz", Fixtures.gzip(text.getBytes(UTF_8)))))
        .isDeepEqualTo(ROWS);
  }

  @Test
  void accentsSurviveEveryEncoding() {
    String text = "x;classe\n1;Preparação\n2;Rest\n3;Preparação\n";
    for (Charset charset : List.of(UTF_8, UTF_16, Charset.forName("x-UTF-16LE-BOM"), ISO_8859_1)) {
      Labels labels = Fixtures.labels(files.file("t.csv", text.getBytes(charset)) + ":classe");
      assertThat(labels.names()).containsExactly("Preparação", "Rest");
      assertThat(labels.ids()).containsExactly(0, 1, 0);
    }
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        Arguments.of("", "it is empty"),
        Arguments.of("a,b\n", "no rows"),
        Arguments.of(CLEAN + "1,,3\n", "line 5, column 2 (b): the cell is empty"),
        Arguments.of(CLEAN + "1,NaN,3\n", "line 5, column 2 (b): \"NaN\""),
        Arguments.of(CLEAN + "1,2,1e39\n", "line 5, column 3 (c): \"1e39\" is too large"),
        Arguments.of(CLEAN + "1,2\n", "line 5, column 3: the line has 2 cells"),
        Arguments.of(CLEAN + "1,2,3,4\n", "line 5, column 4: the line has 4 cells"),
        Arguments.of(CLEAN + "1,\"2,3\n4,5,6\n", "line 5: a quote is not closed"),
        Arguments.of(CLEAN + "Total,2,3\n", "line 5, column 1 (a): \"Total\""),
        Arguments.of("a,b\n1,2\n3,oops\n", "line 3, column 2 (b): \"oops\""),
        Arguments.of("x,y\noops,a\n1,b\n2,b\n", "line 2, column 1 (x): \"oops\""),
        Arguments.of("x\n1,5\n2,25\n", "line 2, column 1: the comma may be a decimal mark"),
        Arguments.of("1,2,3\n4,5\n", "line 2, column 3"),
        Arguments.of("a,b\n1,\n3,\n", "line 2, column 2 (b): the cell is empty"),
        Arguments.of("1,oops,3\n4,5,6\n7,8,9\n", "line 1, column 2: \"oops\""),
        Arguments.of("1,2\n4,5,6\n7,8,9\n", "line 1, column 3"),
        Arguments.of("1,,3\n4,,6\n7,,9\n", "line 1, column 2: the cell is empty"),
        Arguments.of("a\tb\n1,234\t5\n2,500\t6\n", "line 2, column 1 (a): \"1,234\" may have"),
        Arguments.of("a;b\n1,5;2\n1.250;3\n", "line 3, column 1 (a): \"1.250\" is ambiguous"),
        Arguments.of("0,1,2,3,4\n5,1,0,2,2\n", "add `header=true` or `header=false`"),
        Arguments.of("9,8,7,6,5,4,3,2\n" + "1,0,1,0,1,0,1,0\n".repeat(3), "add `header=true`"),
        Arguments.of("a,n\n1,x\n2,\"y\n3,z\n", "line 3: a quote is not closed"),
        Arguments.of("a,n\n1,\"x\n2,\"y\"\n3,z\n", "line 2: a quote is not closed"),
        Arguments.of(CLEAN + "1,2d,3\n", "\"2d\" is not a number"),
        Arguments.of("n,a,b\nx,1,2\n# y,3,4\nz,5,6\n", "line 3 may be a comment or a row"),
        Arguments.of("a\0,\0b\0\n\0001\0,\0002\0\n\0", "UTF-16 without a byte-order mark"),
        Arguments.of("1 1:2\n1 2:x\n", "line 2: \"2:x\""),
        Arguments.of("1 1:2\n1 99999999999:1\n", "line 2: \"99999999999:1\""));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void faultsAreNamedByLineAndColumn(String text, String cause) {
    assertThatThrownBy(() -> files.rows(files.file("t.csv", text)))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("t.csv: ", cause);
  }

  @Test
  void whatIsLeftOutIsReported() {
    files.rows(files.file("t.csv", "Title\n,a,b,note\n0,1,2,x\n\n1,3,4,y\n"));
    assertThat(String.join("\n", files.said))
        .contains("line 1 is not part", "note is set aside", "as an index");
  }

  @Test
  void headerThatCountsFromOneIsNoRow() {
    String file = files.file("t.csv", "1,2,3,4,5,Phase\n9,1,0,2,2,D\n5,1,0,2,2,D\n");
    assertThat(files.rows(file)).hasDimensions(2, 5);
    assertThat(files.rows(new ReadOptions().with(it -> it.header = false), file))
        .hasDimensions(3, 5);
    assertThat(files.rows(files.file("u.csv", "1,2,3\n0.5,0.1,0.2\n"))).hasDimensions(2, 3);
  }

  @Test
  void columnsAreMatchedByName() {
    String file = files.file("t.csv", "C,extra,a,b\n30,9,1.5,-2\n5,9,0.25,4\n8,9,6,7.5\n");
    ReadOptions model = new ReadOptions().wanting(3, List.of("a", "b", "c"), List.of());
    assertThat(files.rows(model, file)).isDeepEqualTo(ROWS);
    assertThat(files.rows(new ReadOptions(), files.file("first.csv", CLEAN), file)[3])
        .isEqualTo(ROWS[0]);
    assertThatThrownBy(() -> files.rows(model, files.file("u.csv", "a,b,d\n1,2,3\n")))
        .hasMessageContaining("lacks the column c");
  }

  @Test
  void labelsAndIdsAreNoFeatures() {
    String file = files.file("t.csv", "id,x,y\n007,1.5,10\n\"a,b\",2.5,9\n009,3.5,10.0\n");
    for (String labels : List.of("y", "3", file + ":y")) {
      try (Dataset source =
          files.open(
              new ReadOptions().with(it -> it.labels = labels).with(it -> it.idColumn = "id"),
              file)) {
        assertThat(source.columnNames()).containsExactly("x");
        assertThat(source.read().ids()).containsExactly("007", "a,b", "009");
        assertThat(Labels.of(source.labels()).names()).containsExactly("9", "10");
        assertThat(Labels.of(source.labels()).ids()).containsExactly(1, 0, 1);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"class 1\nclass 2\nclass 2\n", "kind\nclass 1\nclass 2\nclass 2\n"})
  void loneColumnOfWordsHasAHeaderIfItIsOneTooLong(String text) {
    ReadOptions options = new ReadOptions().with(it -> it.labels = files.file("y.txt", text));
    try (Dataset source = files.open(options, files.file("t.csv", CLEAN))) {
      assertThat(source.labels()).containsExactly("class 1", "class 2", "class 2");
    }
  }

  @Test
  void numbersEqualThoseOfTheJdkAcrossManyBuffers() {
    SplittableRandom random = new SplittableRandom(1);
    List<String> forms = List.of("%.18e", "%.3f", "%.25f", "%.9g", "%.0f", "%.8f", "%s");
    StringBuilder text = new StringBuilder();
    float[][] expected = new float[3000][forms.size()];
    for (float[] row : expected) {
      for (int j = 0; j < row.length; j++) {
        double value = (random.nextDouble() - 0.5) * Math.pow(10, random.nextInt(-30, 30));
        String cell = String.format(Locale.ROOT, forms.get(j), value);
        row[j] = (float) Double.parseDouble(cell);
        text.append(cell).append(j + 1 < row.length ? "," : "\r\n");
      }
    }
    assertThat(files.rows(files.file("t.csv", text.toString()))).isDeepEqualTo(expected);
    assertThat(files.said).isEmpty();
  }

  @Test
  void wideRowsAreCutThoughTheirSeparatorComesLate() {
    String file =
        files.file("t.csv", "A title ".repeat(2000) + "\n" + ("1;".repeat(4000) + "2\n").repeat(3));
    assertThat(files.rows(file)).hasDimensions(3, 4001);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,\u0141\u00f3d\u017a",
    "windows-1252,Gr\u00f6\u00dfe",
    "windows-1252,Stra\u00dfe"
  })
  void aFewAccentsDoNotPassForAnotherScript(Charset charset, String word) {
    String file =
        files.file("t.csv", ("a,name\n" + ("1.5," + word + "\n").repeat(30)).getBytes(charset));
    assertThat(Fixtures.labels(file + ":name").names()).containsExactly(word);
  }

  @Test
  void theOnlyAccentMayComeLate() {
    String text = "x,name\n" + "1,plain\n".repeat(5000) + "2,Jos\u00e9\n";
    for (Charset charset : List.of(UTF_8, ISO_8859_1)) {
      assertThat(Fixtures.labels(files.file("t.csv", text.getBytes(charset)) + ":name").names())
          .containsExactly("Jos\u00e9", "plain");
    }
  }

  @Test
  void aLineBeyondTheLimitNamesIt() {
    String file = files.file("t.csv", "a,b\n1," + "2".repeat(33 << 20));
    assertThatThrownBy(() -> files.rows(file))
        .hasMessageContaining("line 2 is longer than the limit of 32 MB");
  }

  @Test
  void namesThatMatchNothingStopTheJob() {
    String file = files.file("t.csv", CLEAN);
    String array = files.file("t.npy", Fixtures.npy("<f4", false, "1, 2", Fixtures.floats(1, 2)));
    ReadOptions plain = new ReadOptions();
    assertThatThrownBy(() -> files.rows(plain.wanting(3, List.of("x", "y", "z"), List.of()), file))
        .hasMessageContaining("lacks the columns x, y, z");
    for (ReadOptions options :
        List.of(
            plain.with(it -> it.labels = "nothing"),
            plain.with(it -> it.idColumn = "nothing"),
            plain.with(it -> it.ignore = List.of("nothing")),
            plain.with(it -> it.patch = 2))) {
      assertThatThrownBy(() -> files.rows(options, file))
          .hasMessageMatching(".*(nothing|`patch`).*");
      assertThatThrownBy(() -> files.rows(options, array)).isInstanceOf(InputException.class);
    }
  }

  @Test
  void transposedLinesAreMatchedByName() {
    String file = files.file("t.csv", "part,s1,s2\nb,3,4\na,1,2\n");
    ReadOptions options = new ReadOptions().with(it -> it.transpose = true);
    assertThat(files.rows(options.wanting(2, List.of("a", "b"), List.of()), file))
        .isDeepEqualTo(new float[][] {{1, 3}, {2, 4}});
    assertThatThrownBy(() -> files.rows(options.wanting(2, List.of("x", "y"), List.of()), file))
        .hasMessageContaining("lacks the columns x, y");
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1251,\u0422\u0435\u043c\u043f\u0435\u0440\u0430\u0442\u0443\u0440\u0430",
    "UTF-16LE,name"
  })
  void anEncodingInDoubtIsAskedFor(Charset charset, String name) {
    String file = files.file("t.csv", ("a," + name + ",c\n1.5,2,3\n").getBytes(charset));
    assertThatThrownBy(() -> Datasets.read(file)).hasMessageContaining("`encoding=");
    try (Dataset declared = Datasets.builder().encoding(charset).open(file)) {
      assertThat(declared.columnNames()).contains(name);
    }
  }
}
