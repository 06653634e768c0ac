package io.sparsefold.data.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WritersTest {
  private static final DenseMatrix SMALL = DenseMatrix.of(Fixtures.peerMatrix());

  @TempDir Path folder;

  /** The large cases go beyond a buffer, and beyond what MATLAB's library is given in the heap. */
  @ParameterizedTest
  @CsvSource({
    "npy,400,true",
    "npy,9,false",
    "npz,600,true",
    "npz,9,false",
    "mat,4000,true",
    "mat,4000,false",
    "csv,9,true",
    "CSV,9,false",
    "svm,9,true",
    "svm,9,false",
    "parquet,400,true",
    "parquet,9,false",
    "jsonl,300,true",
    "jsonl,9,false"
  })
  void batchesComeBackExactly(String extension, int count, boolean sparse) throws IOException {
    DenseMatrix dense = Synthetic.gaussian(count, 301, 1);
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < 301; j++) {
        dense.row(i)[j] = i == 2 ? 0 : Math.max(0, dense.row(i)[j] + (i + j == 300 ? 9 : 0));
      }
    }
    Matrix rows = sparse ? dense.toSparse() : dense;
    Path file = folder.resolve("codes." + extension);
    try (RowWriter writer = RowWriter.open(file, Header.codes(301, List.of()))) {
      writer.write(rows.slice(0, 4), List.of());
      writer.write(rows.slice(4, count), List.of());
      writer.commit();
    }
    assertThat(Datasets.read(file.toString()).toDense()).isEqualTo(dense);
    try (Stream<Path> left = Files.list(folder)) {
      assertThat(left).containsExactly(file);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"npz", "mat", "jsonl"})
  void idsComeBackWithTheirCodes(String extension) {
    Path file = folder.resolve("codes." + extension);
    List<String> ids = List.of("007", "", "é \"b\"\n", "=1+1");
    try (RowWriter writer = RowWriter.open(file, Header.codes(4, List.of()).withIds("key"))) {
      writer.write(SMALL.toSparse(), ids);
      writer.commit();
    }
    try (Dataset read = Datasets.open(file.toString())) {
      assertThat(read.idColumn()).contains("key");
      assertThat(read.read().ids()).isEqualTo(ids);
      assertThat(read.read().rows().toDense()).isEqualTo(SMALL);
    }
  }

  @Test
  void aMatlabFileThatWouldBeTooLargeIsRefusedAtOnce() {
    Dataset huge =
        new Dataset() {
          @Override
          public int columns() {
            return 1000;
          }

          @Override
          public OptionalLong knownRows() {
            return OptionalLong.of(1_000_000);
          }

          @Override
          public void forEachBatch(int size, Consumer<Batch> consumer) {
            throw new AssertionError("it was read");
          }
        };
    assertThatThrownBy(() -> Datasets.write(huge, folder.resolve("a.mat")))
        .hasMessageContaining("at most 2 GB");
  }

  @Test
  void textFormatsAreSpelledAsDocumented() {
    Path svm = folder.resolve("codes.svm");
    write(svm, Header.codes(4, List.of()), SMALL.slice(0, 2));
    assertThat(svm).hasContent("0 1:1.5 4:-2.0\n0\n");
    write(svm, Header.codes(4, List.of()), SMALL.slice(1, 3));
    assertThat(svm).hasContent("0 4:0\n0 2:3.0 3:0.25\n");
    Path json = folder.resolve("codes.jsonl");
    write(json, Header.codes(4, List.of("a", "b", "c", "a")), SMALL.slice(0, 2));
    assertThat(json)
        .hasContent(
"""
{"atoms":4,"code":{"a":1.5,"a_":-2.0}}
{"atoms":4,"code":{}}
""");
    Path csv = folder.resolve("codes.csv");
    try (RowWriter writer = RowWriter.open(csv, Header.codes(4, List.of()).withIds("id"))) {
      writer.write(SMALL.slice(0, 2), List.of("a,b", "=1+1"));
      writer.commit();
    }
    assertThat(csv)
        .hasContent("id,atom_1,atom_2,atom_3,atom_4\n\"a,b\",1.5,0,0,-2.0\n'=1+1,0,0,0,0\n");
  }

  @Test
  void usersTextIsNeverAFormula() {
    Path file = folder.resolve("t.csv");
    TableWriter.write(
        file, List.of("@a"), Stream.of("+x", " =x", "-2+3", "-1", "say \"é\"", -1.5).map(List::of));
    assertThat(file).content().isEqualTo("'@a\n'+x\n' =x\n'-2+3\n-1\n\"say \"\"é\"\"\"\n-1.5\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"npy", "npz", "mat", "csv", "svm", "parquet", "jsonl"})
  void abandonedOutputLeavesTheOldFile(String extension) throws IOException {
    Path file = Files.writeString(folder.resolve("codes." + extension), "old");
    try (RowWriter writer = RowWriter.open(file, Header.codes(4, List.of()))) {
      writer.write(SMALL, List.of());
    }
    assertThat(file).hasContent("old");
    try (Stream<Path> left = Files.list(folder)) {
      assertThat(left).containsExactly(file);
    }
  }

  @Test
  void badTargetsAreFoundAtOnce() {
    assertThatThrownBy(() -> RowWriter.requireWritable(folder.resolve("codes.xlsx")))
        .hasMessageContaining(".npy, .npz, .csv, .mat, .svm");
    assertThatThrownBy(() -> RowWriter.requireWritable(folder.resolve("no/codes.npy")))
        .hasMessageContaining("its folder does not exist");
  }

  private static void write(Path file, Header header, Matrix rows) {
    try (RowWriter writer = RowWriter.open(file, header)) {
      writer.write(rows, List.of());
      writer.commit();
    }
  }
}
