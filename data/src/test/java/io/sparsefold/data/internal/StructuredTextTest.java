package io.sparsefold.data.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.ReadOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** JSON, word vectors, Matrix Market, lists in cells, and text that is none of them. */
class StructuredTextTest {
  private static final float[][] ROWS = {{1.5f, -2, 30}, {0.25f, 4, 5}};
  private static final String MARKET = "%%MatrixMarket matrix ";

  private Fixtures files;

  @BeforeEach
  void start(@TempDir Path folder) {
    files = new Fixtures(folder);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[1.5, -2, 30]\n\n[0.25, 4, 5]\n",
        "\ufeff[[1.5, -2, 3e1],\n [0.25, 4, 5]]",
        "[\"x\", [1.5, -2, 30]]\n[\"y\", [0.25, 4, 5]]\n",
        "{\"id\": \"x\", \"v\": {\"e\": [1.5, -2, 30]}, \"tags\": []}\n{\"v\": {\"e\": [0.25, 4, 5]}}",
        "{\"a\": 1.5, \"b\": -2, \"c\": 30}\n{\"c\": 5, \"a\": 0.25, \"b\": 4, \"note\": \"x\"}",
        "[{\"a\": 1.5, \"b\": -2, \"c\": 30}, {\"a\": 0.25, \"b\": 4, \"c\": 5}]",
        "{\"f\": {\"type\": 1, \"values\": [1.5, -2, 30]}}\n"
            + "{\"f\": {\"type\": 0, \"size\": 3, \"indices\": [2, 0, 1], \"values\": [5, 0.25, 4]}}",
        "# 1.5 -2 30\n\" 0.25 4 5\n",
        "2 3\n7 1.5 -2 30 \n8 0.25 4 5 \n",
        MARKET + "array real general\n% a comment\n2 3\n1.5\n.25\n-2\n4\n3E1\n5\n",
        MARKET + "coordinate real general\n2 3 6\n2 3 5\n1 1 1.5\n1 2 -2\n1 3 30\n2 1 .25\n2 2 4\n",
        "id,e\nx,\"[1.5, -2, 30]\"\ny,\"[0.25, 4, 5]\"\n",
        ",e\n0,\"[ 1.5 -2.\n 30. ]\"\n1,[0.25 4. 5.]\n",
        "{\"v\": [\"1.5\", \"-2\", \"30\"]}\n{\"v\": [\"0.25\", \"4\", \"5\"]}",
        "2 3\nthe 1.5 -2 30\n\b 0.25 4 5\n",
        "(1.5, -2, 30)\n(0.25, 4, 5)\n",
        "[np.float64(1.5), np.float64(-2), np.float64(30)]\n[0.25, 4, 5]\n"
      })
  void everyStructureGivesAllItsValues(String text) {
    assertThat(files.rows(files.file("t.txt", text))).isDeepEqualTo(ROWS);
    assertThat(files.rows(files.file("t.gz", Fixtures.gzip(text.getBytes(UTF_8)))))
        .isDeepEqualTo(ROWS);
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        Arguments.of("[1, 2]\n[3, 4, 5]\n", "is not a list of 2 numbers"),
        Arguments.of("[1, 2]\n[3, null]\n", "row 2, column 2 is NaN"),
        Arguments.of("[1, 2]\n[3, 4", "not valid JSON"),
        Arguments.of("{\"a\": 1, \"b\": 2}\n{\"a\": 1}\n", "line 2, field \"b\""),
        Arguments.of("{\"a\": 1}\n".repeat(300) + "{\"a\": 1, \"b\": 2}", "line 1, field \"b\""),
        Arguments.of("{\"a\": [1], \"b\": [2]}\n".repeat(2), "several columns of lists"),
        Arguments.of("{\"a\": {\"0\": 1, \"1\": 2}}", "one JSON document"),
        Arguments.of("{\"data\": [[1, 2], [3, 4]]}", "one JSON document"),
        Arguments.of("2 2\na 1 2\nb 3\n", "line 3, column 3"),
        Arguments.of("3 2\na 1 2\nb 3 4\n", "states 3 rows, but it has 2"),
        Arguments.of("{\"a\": 1, \"b\": \"2.5\"}", "`ignore=b`"),
        Arguments.of(MARKET + "array complex general\n1 1\n1 2\n", "complex numbers"),
        Arguments.of(MARKET + "array real general\n2 2\n1\n2\n3\n", "promises 4 values"),
        Arguments.of(MARKET + "coordinate real general\n2 2 1\n0 1 5\n", "line 3: the index 0"),
        Arguments.of("e\n\"[1, 2, 3]\"\n\"[1, 2]\"\n", "line 3, column 1 (e)"),
        Arguments.of("array([[1., 2., 3.],\n       [4., 5., 6.]])", "numbers in brackets"),
        Arguments.of("x [1.5, 2, 3]\ny [4.5, 5, 6]\n", "numbers in brackets"),
        Arguments.of("{'a': 1.5, 'b': 2}\n{'a': 3.5, 'b': 4}\n", "no row of a table"),
        Arguments.of("a: 1.5, b: 2.5\na: 3.5, b: 4.5\n", "separators of several kinds"),
        Arguments.of("  a ... z\n0 1.5 ... 2\n1 2.5 ... 3\n", "left out in printing"),
        Arguments.of("- - 1\n  - 2\n- - 3\n  - 4\n", "YAML"),
        Arguments.of("<rows>\n<row>1 2 3</row>\n</rows>\n", "XML"),
        Arguments.of("@relation r\n@attribute a real\n@data\n1\n2\n", "ARFF"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void whatCannotBeReadWholeIsRefused(String text, String cause) {
    assertThatThrownBy(() -> files.rows(files.file("t.txt", text)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void jsonKeepsIdsAndLabelsDigitForDigit() {
    String file =
        files.file(
            "t.jsonl",
            """
            {"id": 9007199254740993, "m": {"y": 9007199254740995}, "a": [1.5, -2, 30], "b": [1]}
            {"id": 0.10, "m": {"y": 9007199254740996}, "a": [0.25, 4, 5], "b": [2]}
            """);
    ReadOptions options =
        new ReadOptions().with(it -> it.idColumn = "id").with(it -> it.labels = "m.y");
    try (Dataset source = files.open(options, file + ":a")) {
      assertThat(source.read().rows().toDense().array()).isDeepEqualTo(ROWS);
      assertThat(ids(source)).containsExactly("9007199254740993", "0.10");
      assertThat(source.labels()).containsExactly("9007199254740995", "9007199254740996");
    }
  }

  @Test
  void anySignIsAWordAndAnId() {
    List<String> words = List.of("#", "\"", ",", "007", "nan", "'-x", "the", "of", "a", ". . .");
    String text = words.stream().map(word -> word + " 0.5 -1.25 7\n").collect(Collectors.joining());
    try (Dataset source = files.open(new ReadOptions(), files.file("glove.txt", text))) {
      assertThat(source.idColumn()).contains("word");
      assertThat(ids(source)).isEqualTo(words);
      assertThat(source.columns()).isEqualTo(3);
    }
    assertThat(files.said).isEmpty();
  }

  static List<String> ids(Dataset source) {
    List<String> ids = new ArrayList<>();
    source.forEachBatch(100, batch -> ids.addAll(batch.ids()));
    return ids;
  }

  @Test
  void matrixMarketMirrorsItsTriangles() {
    assertThat(market("array integer symmetric\n2 2\n1\n2\n3\n"))
        .isDeepEqualTo(new float[][] {{1, 2}, {2, 3}});
    assertThat(market("array real skew-symmetric\n3 3\n1\n2\n3\n"))
        .isDeepEqualTo(new float[][] {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}});
    assertThat(market("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n"))
        .isDeepEqualTo(new float[][] {{1, 1}, {1, 0}});
  }

  private float[][] market(String text) {
    return files.rows(files.file("t.mtx", MARKET + text));
  }

  @Test
  void aFieldMayBeNullInAllTheFirstRecords() {
    String file =
        files.file("t.jsonl", "{\"c\": null, \"a\": 1}\n".repeat(300) + "{\"c\": 2, \"a\": 1}");
    float[][] rows = files.rows(new ReadOptions().with(it -> it.gaps = true), file);
    assertThat(rows[0]).containsExactly(Float.NaN, 1);
    assertThat(rows[300]).containsExactly(2, 1);
  }

  @Test
  void aWordInAListIsAGapOrAFaultButNeverLosesTheRow() {
    String first = "{\"v\": [1, 2]}\n";
    ReadOptions gaps = new ReadOptions().with(it -> it.gaps = true);
    assertThat(files.rows(gaps, files.file("t.jsonl", first + "{\"v\": [\"n/a\", 4]}"))[1])
        .containsExactly(Float.NaN, 4);
    assertThatThrownBy(
            () -> files.rows(gaps, files.file("t.jsonl", first + "{\"v\": [\"oops\", 4]}")))
        .hasMessageContaining("line 2, field \"v\"");
  }
}
