package io.sparsefold.data.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.data.Datasets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParquetTest {
  @TempDir Path folder;

  private String peer(String name, String as) throws IOException {
    Files.createDirectories(folder.resolve(as).getParent());
    return Files.write(folder.resolve(as), Fixtures.resource(name)).toString();
  }

  private static float[][] rows(String file, Missing missing) {
    try (Dataset data = Datasets.builder().missing(missing).listener(Listener.SILENT).open(file)) {
      return data.read().rows().toDense().array();
    }
  }

  @Test
  void durationsPeriodsAndIntervalsAreNoFeatures() throws IOException {
    assertThat(rows(peer("durations.parquet", "a"), Missing.REFUSE))
        .isDeepEqualTo(new float[][] {{1.5f}, {2}});
  }

  @ParameterizedTest
  @ValueSource(strings = {"maps.parquet", "records.parquet"})
  void keyedValuesAreNotTakenByPosition(String name) throws IOException {
    String file = peer(name, name);
    assertThatThrownBy(() -> rows(file, Missing.REFUSE))
        .hasMessageContaining("a map or a list of records");
  }

  @Test
  void aNullVectorIsAGapEvenInTheFirstRow() throws IOException {
    String file = peer("null-vectors.parquet", "a");
    assertThat(rows(file, Missing.SKIP)).isDeepEqualTo(new float[][] {{0, 3}, {1, 2}});
    assertThatThrownBy(() -> rows(file, Missing.REFUSE)).hasMessageContaining("row 1, column v");
  }

  @ParameterizedTest
  @CsvSource({
    "_temporary/0,has not finished",
    "k=1/_temporary/0,has not finished",
    "_started_7,has not finished",
    "_spark_metadata/0,Spark stream",
    "part-1.parquet,is empty"
  })
  void aFolderThatIsPartlyWrittenIsRefused(String leftover, String cause) throws IOException {
    peer("snappy.parquet", "part-0.parquet");
    Files.writeString(folder.resolve("README.md"), "notes");
    assertThat(rows(folder.toString(), Missing.REFUSE)).isDeepEqualTo(Fixtures.peerMatrix());
    Files.createDirectories(folder.resolve(leftover).getParent());
    Files.createFile(folder.resolve(leftover));
    assertThatThrownBy(() -> rows(folder.toString(), Missing.REFUSE)).hasMessageContaining(cause);
  }
}
