package io.sparsefold.data.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.testkit.Synthetic;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileDatasetTest {
  @TempDir Path folder;
  private Fixtures files;

  @BeforeEach
  void start() {
    files = new Fixtures(folder);
  }

  private String saved(String name, Matrix rows) {
    Datasets.write(Dataset.of(rows), folder.resolve(name));
    return folder.resolve(name).toString();
  }

  @Test
  void severalFilesStreamAsOneSet() {
    DenseMatrix rows = Synthetic.gaussian(25, 3, 1);
    List<Matrix> batches = new ArrayList<>();
    try (Dataset source =
        files.open(
            new ReadOptions(),
            saved("a.npy", rows.slice(0, 12)),
            saved("b.csv", rows.slice(12, 25)))) {
      source.forEachBatch(10, batch -> batches.add(batch.rows()));
      assertThat(source.knownRows()).hasValue(25);
    }
    assertThat(batches).containsExactly(rows.slice(0, 10), rows.slice(10, 20), rows.slice(20, 25));
  }

  @Test
  void sampleIsEvenAndTheSameInEveryFormat() {
    DenseMatrix rows = Synthetic.gaussian(20_000, 2, 1);
    try (Dataset npy = Datasets.open(saved("a.npy", rows));
        Dataset csv = Datasets.open(saved("a.csv", rows))) {
      Sample sample = Sample.of(npy, 1000, 7);
      assertThat(sample.total()).isEqualTo(20_000);
      assertThat(sample.positions()).hasSize(1000).isSorted().doesNotHaveDuplicates();
      assertThat(sample.rows())
          .isEqualTo(rows.select(sample.positions()))
          .isEqualTo(csv.sample(1000, 7).read().rows())
          .isEqualTo(Dataset.of(rows).sample(1000, 7).read().rows());
      assertThat(IntStream.of(sample.positions()).average().orElseThrow())
          .isBetween(9400.0, 10_600.0);
      assertThat(Sample.of(npy, 1000, 8).positions()).isNotEqualTo(sample.positions());
      assertThat(npy.sample(Integer.MAX_VALUE, 7).read().rows()).isEqualTo(rows);
    }
  }

  @Test
  void standardInputCanBeReadTwice() {
    InputStream before = System.in;
    System.setIn(new ByteArrayInputStream(Fixtures.gzip("x,y\n1,a\n2,b\n".getBytes(UTF_8))));
    try {
      assertThat(files.rows("-")).isDeepEqualTo(new float[][] {{1}, {2}});
      assertThat(Fixtures.labels("-:y").texts()).containsExactly("a", "b");
    } finally {
      System.setIn(before);
    }
  }

  @Test
  void libsvmRowsGrowToTheWidestFileOrTheModel() {
    String narrow = files.file("a.svm", "+1 1:2\n-1\n");
    try (Dataset source = files.open(new ReadOptions(), narrow, files.file("b.svm", "1 3:4\n"))) {
      assertThat(source.read().rows())
          .isEqualTo(DenseMatrix.of(new float[][] {{2, 0, 0}, {0, 0, 0}, {0, 0, 4}}).toSparse());
      assertThat(source.labels()).containsExactly("1", "-1", "1");
    }
    assertThat(
            files.rows(
                new ReadOptions().wanting(5, List.of(), List.of()).with(it -> it.zeroBased = false),
                narrow))
        .hasDimensions(2, 5);
  }

  @Test
  void libsvmFilesOfOneSetCountAlike() {
    String without = files.file("a.svm", "1 1:2\n");
    assertThat(files.rows(new ReadOptions(), without, files.file("b.svm", "1 0:4\n")))
        .isDeepEqualTo(new float[][] {{0, 2}, {4, 0}});

    ReadOptions model = new ReadOptions().wanting(2, List.of(), List.of());
    assertThat(files.rows(model.with(it -> it.zeroBased = true), without)[0]).containsExactly(0, 2);
    assertThat(files.said).isEmpty();
    assertThat(files.rows(model.with(it -> it.zeroBased = false), without)[0])
        .containsExactly(2, 0);
    assertThatThrownBy(() -> files.rows(model, without)).hasMessageContaining("`zeroBased=false`");
  }

  @Test
  void ignoredColumnsMayHaveGapsInEveryFormat() {
    String parquet = files.file("null.parquet", Fixtures.resource("null.parquet"));
    ReadOptions byName = new ReadOptions().with(it -> it.ignore = List.of("b"));
    assertThat(files.rows(byName, parquet, parquet)[6]).containsExactly(0, 0, 0.25f, 0);

    ReadOptions model = new ReadOptions().wanting(3, List.of("gone", "y", "d"), List.of(0, 1));
    assertThat(files.rows(model, parquet)[0]).containsExactly(0, 0, -2);

    String array = saved("a.npy", DenseMatrix.of(new float[][] {{Float.NaN, 1, 2}}));
    assertThat(files.rows(new ReadOptions().with(it -> it.ignoredPlaces = List.of(0, 1)), array)[0])
        .containsExactly(0, 1, 2);
  }

  @ParameterizedTest
  @CsvSource({
    "times.parquet,at,2024-02-29T13:05:07.25",
    "times.parquet,utc,2024-02-29T13:05:07.25Z",
    "times.parquet,day,2024-02-29",
    "times.parquet,time,13:05:07.25",
    "int96.parquet,at,2024-02-29T13:05:07.25"
  })
  void datesAndTimesAreIdsAsText(String name, String column, String text) {
    String file = files.file(name, Fixtures.resource(name));
    try (Dataset source = files.open(new ReadOptions().with(it -> it.idColumn = column), file)) {
      assertThat(source.read().ids()).containsExactly(text);
    }
  }

  @Test
  void aLineOfEmptyCellsIsReportedOnlyAmongTheRows() {
    assertThat(files.rows(files.file("end.csv", "a,b\n1,2\n3,4\n,\n"))).hasDimensions(2, 2);
    assertThat(files.said).isEmpty();
    assertThat(files.rows(files.file("gap.csv", "a,b\n1,2\n,\n3,4\n"))).hasDimensions(2, 2);
    assertThat(files.said).anyMatch(said -> said.contains("first at line 3"));
  }

  @Test
  void contentsHonourADeclaredHeader() {
    String file = files.file("t.csv", "0,1,2,3,4\n5,1,0,2,2\n");
    assertThat(Datasets.builder().header(true).profile(file).contents()).hasSize(5);
  }

  @Test
  void wrongWidthSuggestsTransposing() {
    String file = saved("a.npy", Synthetic.gaussian(4, 9, 1));
    assertThatThrownBy(() -> files.open(new ReadOptions().wanting(4, List.of(), List.of()), file))
        .hasMessageContainingAll("a.npy", "9 values", "takes 4", "`transpose`");
  }

  @Test
  void labelsMustMatchTheRows() {
    ReadOptions options =
        new ReadOptions().with(it -> it.labels = files.file("y.txt", "1\n2\n2\n"));
    for (int rows : new int[] {2, 4, 9}) {
      try (Dataset source = files.open(options, saved("a.npy", Synthetic.gaussian(rows, 2, 1)))) {
        assertThatThrownBy(source::labels)
            .hasMessageContaining(rows + " rows, but there are 3 labels");
      }
    }
  }

  @Test
  void missingFileIsNamed() {
    assertThatThrownBy(() -> Datasets.read(folder.resolve("no.h5") + ":x"))
        .hasMessageEndingWith("no.h5: there is no such file");
  }

  @Test
  void denseGraphComesSparse() {
    SparseMatrix graph = Datasets.read(files.file("w.csv", "0,2\n2,0\n")).toSparse();
    assertThat(graph).isEqualTo(DenseMatrix.of(new float[][] {{0, 2}, {2, 0}}).toSparse());
  }
}
