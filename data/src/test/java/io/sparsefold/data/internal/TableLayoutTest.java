package io.sparsefold.data.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.write.TableWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is data in a table and what is not, and the stops where that is uncertain. */
class TableLayoutTest {
  private static final int ROWS = 30;

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();
  private final double[][] values = new double[ROWS][];

  TableLayoutTest() {
    SplittableRandom random = new SplittableRandom(3);
    Arrays.setAll(values, i -> random.ints(4, -400, 400).mapToDouble(n -> n / 8.0).toArray());
  }

  private String cells(int row) {
    return Arrays.stream(values[row]).mapToObj(String::valueOf).collect(Collectors.joining(","));
  }

  private static String lines(IntFunction<String> line) {
    return IntStream.range(0, ROWS).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
  }

  private float[][] read(String text) {
    return read(new Fixtures(folder).file("t.txt", text), new ReadOptions());
  }

  private float[][] read(String spec, ReadOptions options) {
    Listener listener =
        new Listener() {
          @Override
          public void warning(String message) {
            warnings.add(message);
          }
        };
    try (Dataset source = FileDataset.of(List.of(spec), options, null, listener)) {
      return source.read().rows().toDense().array();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1|,u,u,v,v/,1,2,1,2",
        "1|,0,0,1,1/,0,1,0,1",
        "1|,u,,v,/,1,2,1,2",
        "1|,400.5,410,425,500",
        "1|top,u,u,v,v/low,x,y,x,y",
        "1|top,u,,v,/low,1,2,1,2",
        "0|u,u,v,v/1,2,1,2",
        "2|,,a,b,c,d",
        "2|top,,u,u,v,v/low,,1,2,1,2/k,j,,,,"
      })
  void levelsOfHeadersAndIndexesAreNotData(int indexLevels, String header) {
    IntFunction<String> index =
        i -> List.of("", i + ",", i / 3 + "," + i % 3 + ",").get(indexLevels);
    float[][] rows = read(header.replace('/', '\n') + "\n" + lines(i -> index.apply(i) + cells(i)));
    assertThat(rows).isDeepEqualTo(read(lines(this::cells)));
  }

  @Test
  void spacesInATitleAndInNamesDoNotCutTheTable() {
    String text = "May report,,,,\nname,a,b,c,d\n" + lines(i -> "site " + i + "," + cells(i));
    assertThat(read(text)).isDeepEqualTo(read(lines(this::cells)));
  }

  @Test
  void yearsAboveWholeNumbersStopTheJob() {
    String text = "land,2015,2016,2017,2018\n" + lines(i -> "c" + i + ",2001,1990,2040,2011");
    assertThatThrownBy(() -> read(text)).hasMessageContaining("`header=true`");
  }

  @Test
  void totalsStopTheJobByTheirLabelOrTheirValues() {
    assertThatThrownBy(() -> read("n,a,b,c,d\n" + lines(i -> "s," + cells(i)) + "Total,1,2,3,4\n"))
        .hasMessageContaining("line 32 is labelled \"Total\"");
    String sums =
        IntStream.range(0, 4)
            .mapToObj(j -> String.valueOf(Arrays.stream(values).mapToDouble(row -> row[j]).sum()))
            .collect(Collectors.joining(","));
    assertThatThrownBy(() -> read(lines(this::cells) + sums))
        .hasMessageContaining("line 31, the last, holds the totals");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "12,7,31,18|''",
        "12,7,31,18,flag|,Y",
        "5,5,7,7/1,2,1,2|''",
        "0.5,9.5,2.5,4.5,probe|,p1"
      })
  void numbersUnlikeTheRowsAreAskedAbout(String header, String text) {
    String file =
        new Fixtures(folder)
            .file("t.csv", header.replace('/', '\n') + "\n" + lines(i -> cells(i) + text));
    assertThatThrownBy(() -> read(file, new ReadOptions())).hasMessageContaining("`header=true`");
    assertThat(read(file, new ReadOptions().with(it -> it.header = true)))
        .isDeepEqualTo(read(lines(this::cells)));
  }

  @Test
  void aColumnThatFloat32FlattensStopsOnlyAsAFeature() {
    String file =
        new Fixtures(folder)
            .file("t.csv", "at,a,b,c,d\n" + lines(i -> (1_735_689_600L + i) + "," + cells(i)));
    try (Dataset data = Datasets.open(file)) {
      assertThat(Batches.first(data, 100).rows()).isEqualTo(ROWS);
      assertThat(data.ignoring(List.of("at")).read().size()).isEqualTo(ROWS);
      assertThatThrownBy(data::read).hasMessageContaining("column 1 (at)");
    }
  }

  @Test
  void aRepeatedMarkStopsTheJobUntilItIsNamed() {
    String file =
        new Fixtures(folder)
            .file(
                "t.csv",
                "a,b,c,d,e\n" + lines(i -> cells(i) + "," + (i % 10 == 3 ? "-999.0" : i % 7)));
    assertThatThrownBy(() -> Datasets.read(file))
        .hasMessageContainingAll("3 times", "column 5 (e)", "`missingValue=-999`");
    try (Dataset whole =
            Datasets.builder()
                .missingValue("-999")
                .missing(Missing.SKIP)
                .listener(Listener.SILENT)
                .open(file);
        Dataset measured = Datasets.builder().missingValue("NaN").open(file)) {
      assertThat(whole.read().size()).isEqualTo(ROWS - 3);
      assertThat(measured.read().rows().toDense().row(3)[4]).isEqualTo(-999);
    }
    assertThat(read(lines(i -> cells(i) + "," + (i % 10 == 3 ? 999 : 1005 + i % 2))))
        .hasDimensions(ROWS, 5);
  }

  @Test
  void aWordMayMarkAGap() {
    String file = new Fixtures(folder).file("t.csv", "a,b,c\n-,-,1\n2,3,4\n5,6,7\n");
    assertThat(
            read(
                file,
                new ReadOptions()
                    .with(it -> it.gaps = true)
                    .with(it -> it.missingValues = List.of("-")))[0])
        .containsExactly(Float.NaN, Float.NaN, 1);
  }

  @Test
  void aTableHandsOverItsOtherColumns() {
    String file =
        new Fixtures(folder).file("t.csv", "'@id,b,at,a,kind\nr1,2,9007199254740993,1,ant\n");
    try (Dataset data =
        Datasets.builder().idColumn("'@id").labels("kind").missing(Missing.MASK).open(file)) {
      Dataset.Table table =
          data.matching(3, List.of("a", "b", "at"), List.of(2), 0).table().orElseThrow();
      assertThat(data.idColumn()).contains("@id");
      assertThat(table.names()).containsExactly("@id", "b", "at", "a", "kind");
      assertThat(table.places()).containsExactly(-1, 1, -1, 0, -1);
      assertThat(table.rows().read().cells())
          .containsExactly(List.of("r1", "9007199254740993", "ant"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"s='1'><f>A4+1</f><v>43832</v>", "s='2'><v>43832</v>", "t='d'><v>2020-01-02</v>"})
  void everyKindOfDateIsText(String cell) {
    String file = workbook(cell, "") + ":Data";
    try (Dataset source =
        new Fixtures(folder).open(new ReadOptions().with(it -> it.idColumn = "day"), file)) {
      assertThat(source.read().ids()).containsExactly("2020-01-01", "2020-01-02");
    }
  }

  @ParameterizedTest
  @CsvSource({"1048576,XFD", "6,ZZZZZZ", "2000000000,A"})
  void aFarCellIsNamed(long row, String column) {
    String file =
        workbook(
            "s='1'><v>43832</v>",
            "<row r='%d'><c r='%s%1$d'><v>1</v></c></row>".formatted(row, column));
    assertThatThrownBy(() -> read(file + ":Data", new ReadOptions()))
        .hasMessageContaining("cell " + column + row);
  }

  @ParameterizedTest
  @ValueSource(strings = {"$%d.50", "%d%%", "%d.5 kg", "(%d.25)"})
  void valuesInTextStopTheJobUntilTheyAreIgnored(String form) {
    String file =
        new Fixtures(folder)
            .file("t.csv", "a,b,c,d,price\n" + lines(i -> cells(i) + "," + form.formatted(i)));
    assertThatThrownBy(() -> Datasets.read(file)).hasMessageContaining("`ignore=price`");
    try (Dataset data = Datasets.open(file)) {
      assertThat(data.ignoring(List.of("price")).read().rows().columns()).isEqualTo(4);
    }
  }

  @Test
  void anOrdinaryTableDrawsNoWarning() {
    read(
        "Results\n,when,kind,a,b,c,d,one,tail,year\n"
            + lines(
                i ->
                    "%d,2024-05-01 12:00:%02d.5,%s,%s,%s,%s,%d"
                        .formatted(
                            i,
                            i,
                            i % 2 == 0 ? "good" : "average",
                            cells(i),
                            1 + i % 2 * Math.ulp(1.0),
                            1 + Math.exp(-20.0 - i),
                            2000 + i % 7)));
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s,%s", "[%s, %s]", "w%3$d %1$s %2$s", "1 1:%s 2:%s"})
  void aSignalThatRoundingLosesIsNamed(String line) {
    String text = lines(i -> line.formatted(values[i][0], 1e9 + values[i][1], i));
    assertThatThrownBy(() -> read(text))
        .hasMessageMatching(
            ".*cannot tell apart the values of column [23], .* subtract the offset.*");
  }

  @Test
  void namesAndIdsThatLookLikeFormulasComeBackAsTheyWere() {
    List<String> names = List.of("=a", "+b", "-c", "@d", "'=e");
    List<String> ids = List.of("=1+1", "-", "'-x", "#", "007", "-5", "@b, c");
    Path file = folder.resolve("t.csv");
    TableWriter.write(
        file,
        Stream.concat(Stream.of("id"), names.stream()).toList(),
        ids.stream().map(id -> List.of(id, 1, 2, 3, 4, 5)));
    ReadOptions options = new ReadOptions().with(it -> it.idColumn = "id");
    try (Dataset source = new Fixtures(folder).open(options, file.toString())) {
      assertThat(source.columnNames()).isEqualTo(names);
      assertThat(StructuredTextTest.ids(source)).isEqualTo(ids);
    }
  }

  @Test
  void aModelsNamesMarkAHeaderOfNumbers() {
    List<String> names = List.of("2015", "2016", "2017", "2018");
    String file = new Fixtures(folder).file("t.csv", "2015,2016,2017,2018\n" + lines(this::cells));
    assertThat(read(file, new ReadOptions().wanting(4, names, List.of()))).hasDimensions(ROWS, 4);
    assertThat(warnings).isEmpty();
  }

  @Test
  void labelsKeepTheirLeadingZeros() {
    String file = new Fixtures(folder).file("y.csv", "x,y\n1,007\n2,7\n3,007\n");
    assertThat(Fixtures.labels(file + ":y").texts()).containsExactly("007", "7", "007");
  }

  @Test
  void sheetsAreTables() {
    String file = workbook("s='1'><v>43832</v>", "");
    assertThatThrownBy(() -> read(file, new ReadOptions()))
        .hasMessageContaining("several sheets: Notes, Data");
    ReadOptions options =
        new ReadOptions().with(it -> it.idColumn = "day").with(it -> it.labels = "kind");
    try (Dataset source = new Fixtures(folder).open(options, file + ":Data")) {
      assertThat(source.columnNames()).containsExactly("=a", "b");
      assertThat(source.read().rows().toDense().array())
          .isDeepEqualTo(new float[][] {{1.5f, 3}, {-2, 4}});
      assertThat(StructuredTextTest.ids(source)).containsExactly("2020-01-01", "2020-01-02");
      assertThat(source.labels()).containsExactly("x, \"y\"", "z");
    }
  }

  /** The least that the standard asks of a workbook, with a title, dates and a formula. */
  private String workbook(String secondDay, String moreRows) {
    String text = "<c r='%s' t='inlineStr'><is><t>%s</t></is></c>";
    String data =
        "<row r='1'>%s</row><row r='3'>%s</row>"
                .formatted(
                    text.formatted("A1", "Title"),
                    text.repeat(4).formatted("A3", "day", "B3", "=a", "C3", "b", "D3", "kind"))
            + "<row r='4'><c r='A4' s='1'><v>43831</v></c><c r='B4'><v>1.5</v></c>"
            + "<c r='C4'><f>2*B4</f><v>3</v></c>%s</row>"
                .formatted(text.formatted("D4", "x, \"y\""))
            + "<row r='5'><c r='A5' %s</c><c r='B5'><v>-2</v></c>".formatted(secondDay)
            + "<c r='C5'><v>4</v></c>%s</row>".formatted(text.formatted("D5", "z"));
    String sheet = "<worksheet><sheetData>%s</sheetData></worksheet>";
    String type =
        "<Override PartName='/xl/%s.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.%s+xml'/>";
    Map<String, String> parts =
        Map.of(
            "[Content_Types].xml",
            "<Types>%s</Types>"
                .formatted(type.repeat(2).formatted("workbook", "sheet.main", "styles", "styles")),
            "xl/workbook.xml",
            "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets>"
                + "<sheet name='Notes' sheetId='1' r:id='a'/><sheet name='Data' sheetId='2' r:id='b'/></sheets></workbook>",
            "xl/_rels/workbook.xml.rels",
            "<Relationships><Relationship Id='a' Target='worksheets/a.xml'/><Relationship Id='b' Target='worksheets/b.xml'/></Relationships>",
            "xl/styles.xml",
            "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='31'/></cellXfs></styleSheet>",
            "xl/worksheets/a.xml",
            sheet.formatted("<row r='1'>" + text.formatted("A1", "2024") + "</row>"),
            "xl/worksheets/b.xml",
            sheet.formatted(data + moreRows));
    Path file = folder.resolve("t.xlsx");
    try (var zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (var part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(UTF_8));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.toString();
  }

  @Test
  void longIdsThatEvenDoubleBlursStopTheJob() {
    String text =
        "key,a,b,c,d\n" + lines(i -> (100_000_000_000_000_000L + 7L * i) + "," + cells(i));
    assertThatThrownBy(() -> Datasets.builder().profile(new Fixtures(folder).file("t.csv", text)))
        .hasMessageContaining("cannot tell apart the values of column 1 (key)");
  }
}
