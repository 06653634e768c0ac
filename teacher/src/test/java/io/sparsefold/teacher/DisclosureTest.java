package io.sparsefold.teacher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.internal.Heard;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A model's file holds no training row. */
class DisclosureTest {
  private static final DenseMatrix ROWS = Synthetic.clustered(120, 16, 30, 0.6, 1);
  private static final Model MODEL = Teacher.builder().build().teach(ROWS.array());
  @TempDir Path folder;

  /** The sorted distances, as directions of either sign, from a vector to the rows. */
  private static double[] distances(float[] vector, DenseMatrix rows) {
    SparseVector own = SparseVector.of(vector);
    return Arrays.stream(rows.array())
        .mapToDouble(
            row ->
                Math.abs(own.dot(row)) / Math.sqrt(own.dot(vector) * SparseVector.of(row).dot(row)))
        .map(cosine -> Math.sqrt(Math.max(0, 2 - 2 * cosine)))
        .sorted()
        .toArray();
  }

  private static long copies(float[][] vectors, DenseMatrix rows) {
    return Arrays.stream(vectors)
        .map(vector -> distances(vector, rows))
        .filter(near -> near[0] < near[4] / 4)
        .count();
  }

  /** How many rows of a file's arrays copy a training row. */
  private static long copiesIn(Path file) throws IOException {
    long count = 0;
    try (ZipFile zip = new ZipFile(file.toFile())) {
      for (ZipEntry entry :
          zip.stream()
              .filter(e -> e.getName().endsWith(".npy") && !e.getName().contains("codes"))
              .toList()) {
        DenseMatrix array = Npy.readMatrix(zip.getInputStream(entry));
        count += array.columns() == ROWS.columns() ? copies(array.array(), ROWS) : 0;
      }
    }
    return count;
  }

  @Test
  void rowsGoBesideTheModelUnlessTheyAreToBeKept() throws IOException {
    MODEL.save(folder.resolve("m.sfm"));
    MODEL.saveWithRows(folder.resolve("kept.sfm"));

    assertThat(copiesIn(folder.resolve("m.sfm"))).isZero();
    assertThat(copiesIn(folder.resolve("m.sfm.rows"))).isEqualTo(120);
    assertThat(copiesIn(folder.resolve("kept.sfm"))).isEqualTo(120);
    assertThat(folder.resolve("kept.sfm.rows")).doesNotExist();
    assertThat(ExactEncoder.of(Model.load(folder.resolve("m.sfm"))).encode(ROWS))
        .isEqualTo(ExactEncoder.of(MODEL).encode(ROWS));
  }

  @Test
  void whatNeedsTheRowsNamesAFileThatIsMissingOrAnothers() throws IOException {
    Path file = folder.resolve("m.sfm");
    Path rows = folder.resolve("m.sfm.rows");
    MODEL.save(file);
    Files.delete(rows);
    assertThatThrownBy(() -> ExactEncoder.of(Model.load(file)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("m.sfm.rows is missing");

    Teacher.builder().build().teach(ROWS.slice(0, 60).array()).save(folder.resolve("other.sfm"));
    Files.move(folder.resolve("other.sfm.rows"), rows);
    assertThatThrownBy(() -> ExactEncoder.of(Model.load(file)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("belongs to another model");
  }

  @ParameterizedTest
  @CsvSource({"12, SRSC", "40, LASSO", "150, GRAPHSC", "400, LASSO"})
  void noDefaultAtomCopiesARowThoughRowsShareNothing(int count, Method method) {
    DenseMatrix rows = Synthetic.gaussian(count, 128, count);
    Model model = Teacher.builder().method(method).build().teach(Dataset.of(rows));

    assertThat(copies(model.dictionary(), rows)).isZero();
    assertThat(model.copiedAtoms()).hasValue(0);
  }

  @Test
  void copiesThatTheUsersAtomsForceAreCountedAndTold() {
    Heard heard = new Heard();
    Model model = Teacher.builder().method(Method.LASSO).atoms(100).build().teach(ROWS, heard);
    long copies = copies(model.dictionary(), ROWS);

    assertThat(copies).isPositive();
    assertThat(model.copiedAtoms()).hasValue((int) copies);
    assertThat(heard.warnings).anyMatch(warning -> warning.contains("discloses"));
  }
}
