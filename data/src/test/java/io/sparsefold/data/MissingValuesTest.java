package io.sparsefold.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MissingValuesTest {
  private static final float GAP = Float.NaN;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a,b,c\n1.5,,3\n4.5,5,6\nNA,8,NaN\n",
        "1.5,,3\n4.5,5,6\n,8,\n",
        "a\tb\tc\n1.5\t\t3\n4.5\t5\t6\n\t8\t\n",
        "a;b;c\n1,5;#N/A;3\n4,5;5;6\n?;8;null\n",
        "1.5 nan 3\n4.5 5 6\nnan 8 nan\n",
        "{\"a\":1.5,\"b\":null,\"c\":3}\n{\"a\":4.5,\"b\":5,\"c\":6}\n{\"a\":\"NA\",\"b\":8}\n",
        "[1.5,null,3]\n[4.5,5,6]\n[NaN,8,null]\n",
        "1 1:1.5 2:nan 3:3\n1 1:4.5 2:5 3:6\n2 1:nan 2:8 3:nan\n",
        "%%MatrixMarket matrix array real general\n3 3\n1.5\n4.5\nnan\nnan\n5\n8\n3\n6\nNaN\n"
      })
  void everySpellingOfAGapIsRefusedSkippedOrMasked(String text) throws IOException {
    String file = write(text);
    assertThatThrownBy(() -> read(file, Missing.REFUSE))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("`missing=skip`", "`missing=mask`");
    assertThat(read(file, Missing.SKIP)).isEqualTo(rows(new float[] {4.5f, 5, 6}));
    assertThat(read(file, Missing.MASK))
        .isEqualTo(
            rows(new float[] {1.5f, GAP, 3}, new float[] {4.5f, 5, 6}, new float[] {GAP, 8, GAP}));
  }

  @Test
  void aLineOfEmptyCellsIsARowWhereverItStands() throws IOException {
    float[] empty = {GAP, GAP};
    assertThat(read(write("a,b\n,\n1,2\n,\n\n3,4\n,\n"), Missing.MASK))
        .isEqualTo(rows(empty, new float[] {1, 2}, empty, new float[] {3, 4}, empty));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a,b\n1,2\ninf,4\n", "a,b\n1,2\n3,x\n", "v\n\"[1,2,3]\"\n\"[1,-inf,3]\"\n"})
  void infinityAndWordsAreNoGaps(String text) throws IOException {
    String file = write(text);
    assertThatThrownBy(() -> read(file, Missing.MASK)).isInstanceOf(InputException.class);
    assertThatThrownBy(() -> read(file, Missing.SKIP)).isInstanceOf(InputException.class);
  }

  @Test
  void skippingKeepsIdsAndLabelsWithTheirRowsAndWarnsOnce() throws IOException {
    String file = write("id,a,b,c,kind\nr1,1,,9,x\nr2,3,4,,y\nr3,NA,6,9,x\nr4,7,8,9,z\n");
    List<String> warnings = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void warning(String message) {
            warnings.add(message);
          }
        };
    try (Dataset all =
        Datasets.builder()
            .idColumn("id")
            .labels("kind")
            .missing(Missing.SKIP)
            .listener(listener)
            .open(file)) {
      Dataset data = all.ignoring(List.of("c"));
      assertThat(data.labels()).containsExactly("y", "z");
      assertThat(data.read().ids()).containsExactly("r2", "r4");
      assertThat(all.skippedRows().stream()).containsExactly(0, 2);
      assertThat(warnings)
          .singleElement()
          .asString()
          .contains("skipped 2 of the 4 rows", "rows 1, 3");
    }
  }

  @Test
  void parquetNullsAreGapsInColumnsAndInLists() throws IOException {
    assertThat(read(copy("null.parquet"), Missing.MASK).row(2)).containsExactly(0, GAP, 0.25f, 0);
    assertThat(read(copy("gap-lists.parquet"), Missing.MASK))
        .isEqualTo(
            rows(
                new float[] {1.5f, GAP, 3},
                new float[] {4.5f, 5, 6},
                new float[] {GAP, 8, GAP},
                new float[] {GAP, GAP, GAP}));
  }

  @Test
  void skippingEveryRowIsAnError() throws IOException {
    String file = write("a,b\n1,\n,2\n");
    assertThatThrownBy(() -> read(file, Missing.SKIP)).hasMessageContaining("every row has gaps");
  }

  private String copy(String name) throws IOException {
    try (InputStream in = MissingValuesTest.class.getResourceAsStream("/peers/" + name)) {
      return Files.write(folder.resolve(name), in.readAllBytes()).toString();
    }
  }

  private String write(String text) throws IOException {
    return Files.writeString(folder.resolve("rows.txt"), text).toString();
  }

  private static DenseMatrix read(String file, Missing missing) {
    try (Dataset data = Datasets.builder().missing(missing).open(file)) {
      return data.read().rows().toDense();
    }
  }

  private static DenseMatrix rows(float[]... rows) {
    return DenseMatrix.of(rows);
  }
}
