package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code teach --continue}. */
class ContinueTest {
  private static final DenseMatrix ROWS = Synthetic.clustered(1500, 20, 30, 0.4, 1);
  private static final Matrix UNSEEN = ROWS.slice(1000, 1500);
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(Method.class)
  void moreRowsHelpAndAtomsKeepTheirNumbers(Method method) {
    Model first =
        Teacher.builder()
            .method(method)
            .atoms(40)
            .nonzeros(3)
            .standardize(true)
            .build()
            .teach(ROWS.slice(0, 150), Listener.SILENT);
    Model model = first;
    for (int from = 150; from < 900; from += 250) {
      model = next(model, ROWS.slice(from, from + 250));
    }
    Teacher.Builder whole =
        Teacher.builder().method(method).atoms(40).gamma(first.gamma()).standardize(true);
    Model atOnce =
        (method == Method.OMP ? whole.nonzeros(3) : whole.lambda(first.lambda()))
            .build()
            .teach(ROWS.slice(0, 900), Listener.SILENT);
    assertThat(error(model)).isLessThan(error(first)).isLessThan(1.1 * error(atOnce));
    assertThat(model.settings()).isEqualTo(first.settings());
    assertThat(model.storedRows()).isEqualTo(method.usesGraph() ? 900 : 0);

    Model last = next(model, ROWS.slice(900, 903));
    assertThat(error(last)).isLessThan(1.03 * error(model));
    float[][] old = model.dictionary();
    float[][] moved = last.dictionary();
    for (int k = 0; k < old.length; k++) {
      SparseVector atom = SparseVector.of(moved[k]);
      assertThat(
              Arrays.stream(old)
                  .max(Comparator.comparingDouble(was -> atom.dot(SparseVector.of(was)))))
          .containsSame(old[k]);
    }
  }

  @Test
  void itNamesWhatIsStaleAndRefusesOtherSettings() {
    Tables files = new Tables(folder);
    Path first = files.file("first.sfm");
    Path second = files.file("second.sfm");
    Path more = files.write("more.npy", ROWS.slice(200, 400));
    Cli.ok(
        "train",
        files.write("rows.npy", ROWS.slice(0, 200)),
        "-o",
        first,
        "--method",
        "lasso",
        "--atoms",
        10,
        "--epochs",
        0);
    assertThat(
            Cli.ok("teach", more, "--continue", first, "-o", second, "--codes", files.file("z.npy"))
                .err())
        .contains("fold encoder is stale");
    assertThat(
            Tables.distance(
                files.read("z.npy"),
                ExactEncoder.of(Model.load(second)).encode(ROWS.slice(200, 400)).toDense()))
        .isLessThan(1e-5);
    assertThat(Cli.refused("teach", more, "--continue", first, "-o", second, "--atoms", 12))
        .contains("atoms");
    assertThat(Cli.refused("teach", more, "--continue", first, "-o", first))
        .contains("also an input");
  }

  private static Model next(Model model, Matrix rows) {
    return Teacher.builder().build().continueFrom(model, Dataset.of(rows), Listener.SILENT).model();
  }

  private static double error(Model model) {
    SparseMatrix codes = ExactEncoder.of(model).encode(UNSEEN);
    return IntStream.range(0, UNSEEN.rows())
        .mapToDouble(i -> model.score(UNSEEN.toDense().row(i), codes.row(i)).error())
        .sum();
  }
}
