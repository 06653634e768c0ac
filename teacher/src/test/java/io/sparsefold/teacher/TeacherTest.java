package io.sparsefold.teacher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TeacherTest {
  private static final DenseMatrix ROWS = Synthetic.clustered(240, 16, 6, 0.4, 1);

  @Test
  void theIdentityShrinksARowAfterSavingAndLoading(@TempDir Path folder) {
    fixed(new float[][] {{1, 0}, {0, 1}}).save(folder.resolve("identity.sfm"));
    Model model = Model.load(folder.resolve("identity.sfm"));
    assertThat(code(model, 0.5f, 0)).containsExactly(new float[] {0.4f, 0}, within(1e-6f));
    assertThat(code(model, 0, 0)).containsExactly(0, 0);
  }

  @Test
  void aLongAtomStaysAsItIs() {
    Model model = fixed(new float[][] {{2, 0}, {0, 1}});
    assertThat(code(model, 2, 0)).containsExactly(new float[] {0.975f, 0}, within(1e-6f));
  }

  @Test
  void theSavedCodesBelongToTheSavedDictionary() {
    Lesson lesson = Teacher.builder().atoms(20).build().teachAndCode(ROWS, Listener.SILENT);
    assertThat(ExactEncoder.of(lesson.model(), GraphMode.BATCH).encode(ROWS))
        .isEqualTo(lesson.codes());
  }

  private static Model fixed(float[][] atoms) {
    return Teacher.builder()
        .method(Method.LASSO)
        .normalize(false)
        .dictionary(DenseMatrix.of(atoms))
        .build()
        .teach(new float[][] {{1, 2}, {0, 0}});
  }

  private static float[] code(Model model, float... row) {
    return ExactEncoder.of(model).encode(row).toArray();
  }
}
