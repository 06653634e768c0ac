package io.sparsefold.data.internal.arrays;

import static org.assertj.core.api.Assertions.assertThat;

import io.jhdf.HdfFile;
import io.jhdf.exceptions.HdfException;
import io.sparsefold.core.Dataset;
import io.sparsefold.data.Datasets;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What jhdf gets wrong in the files that we read right. When a case here fails, the class that
 * works around it can go.
 */
class JhdfTest {
  @TempDir Path folder;

  private Path file() throws IOException {
    try (InputStream in = JhdfTest.class.getResourceAsStream("/peers/jhdf.h5")) {
      return Files.write(folder.resolve("a.h5"), in.readAllBytes());
    }
  }

  /** The groups are named after what they hold beside, on or in their dataset. */
  @ParameterizedTest
  @ValueSource(strings = {"virtual", "flag", "named", "wider", "spare"})
  void itFailsWhereWeDoNot(String group) throws IOException {
    float[][] expected = {{1, 2}, {3, 4}};
    Path file = file();
    Object theirs;
    try (HdfFile hdf = new HdfFile(file)) {
      theirs = hdf.getDatasetByPath(group + "/x").getData();
    } catch (HdfException | IndexOutOfBoundsException e) {
      theirs = e;
    }
    assertThat(theirs).isNotEqualTo(expected);
    try (Dataset ours = Datasets.open(file + ":" + group + "/x")) {
      assertThat(ours.read().rows().toDense().array()).isDeepEqualTo(expected);
    }
  }
}
