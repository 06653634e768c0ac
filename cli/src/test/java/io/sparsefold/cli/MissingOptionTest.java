package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Gaps, the error bound and a changed sparsity, from the command line. */
class MissingOptionTest {
  private Tables files;
  private Path model;

  @BeforeEach
  void nameFiles(@TempDir Path folder) {
    files = new Tables(folder);
    model = files.file("model.sfm");
  }

  @Test
  void aMaskedRowIsCodedFromItsOtherColumns() throws IOException {
    teachFixed("3,4,12\n", "--method=lasso", "--lambda=5");
    Path rows = files.text("rows.csv", "id,a,b,c\np,6,8,\nq,3,4,12\nr,,NA,NaN\n");
    assertThat(Cli.refused("encode", model, rows, "-o", files.file("codes.npy")))
        .contains("line 2", "--missing skip", "--missing mask");
    Cli run =
        Cli.ok(
            "encode",
            model,
            rows,
            "--missing=mask",
            "--drop-ids",
            "--id-column=id",
            "-o",
            files.file("codes.npy"),
            "--reconstruction",
            files.file("whole.npy"),
            "--filled",
            files.file("filled.npy"),
            "--scores",
            files.file("scores.csv"));

    // z = (x·d − λ) / d·d over the observed columns.
    assertThat(files.read("codes.npy").row(0)[0]).isCloseTo(1.8f, within(1e-6f));
    assertThat(files.read("codes.npy").row(1)[0]).isCloseTo(164 / 169f, within(1e-6f));
    assertThat(files.read("codes.npy").row(2)).containsExactly(0);
    assertThat(files.read("whole.npy").row(0))
        .containsExactly(new float[] {5.4f, 7.2f, 21.6f}, within(1e-5f));
    assertThat(files.read("filled.npy").row(0))
        .containsExactly(new float[] {6, 8, 21.6f}, within(1e-5f));
    assertThat(Files.readAllLines(files.file("scores.csv")).get(1))
        .matches("p,1\\.(5|49999)[^,]*,,1,1\\.(5|49999)[^,]*,[12]");
    assertThat(run.err()).contains("row 3 has no value at all");
    assertThat(
            Cli.refused(
                "encode",
                model,
                rows,
                "--missing=mask",
                "--solver=fista",
                "-o",
                files.file("codes.npy")))
        .contains("solver fista cannot take rows with gaps, because");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--lambda=0.02",
        "--standardize --nonzeros=2",
        "--center=rows --standardize",
        "--center=rows --tolerance=0.02",
        "--center=columns --pca=5",
        "--method=srsc --center=columns",
        "--center=columns --sample=150"
      })
  void gapsAreFilledFarBetterThanByTheMean(String options) {
    DenseMatrix truth = Synthetic.clustered(240, 20, 4, 0.02, 1);
    SplittableRandom random = new SplittableRandom(2);
    float[][] rows = new float[truth.rows()][truth.columns()];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < truth.columns(); j++) {
        rows[i][j] = i % 10 > 0 && random.nextDouble() < 0.3 ? Float.NaN : truth.row(i)[j];
      }
    }
    Path data = files.write("rows.npy", DenseMatrix.of(rows));
    List<Object> teach =
        new ArrayList<>(
            List.of(
                "teach",
                data,
                "--missing=mask",
                "--atoms=8",
                "-o",
                model,
                "--codes",
                files.file("taught.npy")));
    teach.addAll(List.of(options.split(" ")));
    Cli.ok(teach.toArray());
    JsonObject result =
        Cli.json(
            "encode",
            model,
            data,
            "--missing=mask",
            "--filled",
            files.file("filled.npy"),
            "-o",
            files.file("codes.npy"));

    DenseMatrix filled = files.read("filled.npy");
    double error = 0;
    double energy = 0;
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < truth.columns(); j++) {
        error += Math.pow(filled.row(i)[j] - truth.row(i)[j], 2);
        energy += Float.isNaN(rows[i][j]) ? Math.pow(truth.row(i)[j], 2) : 0;
      }
    }
    assertThat(error / energy).isLessThan(0.1);
    assertThat(result.get("masked_rows").getAsInt()).isBetween(210, 216);
    assertThat(files.read("taught.npy").rows()).isEqualTo(rows.length);
  }

  @Test
  void anEmptyColumnCannotBeLearned() throws IOException {
    Path rows = files.text("rows.csv", "a,b,c\n1,,2\n3,,1\n,,5\n2,,2\n");
    assertThat(Cli.refused("teach", rows, "--missing=mask", "-o", model))
        .contains("column b", "--ignore b");
    JsonObject result =
        Cli.json("teach", rows, "--missing=skip", "--method=lasso", "--ignore=b", "-o", model);
    assertThat(result.get("rows").getAsInt()).isEqualTo(3);
    assertThat(result.get("skipped_rows").getAsInt()).isEqualTo(1);
    assertThat(Cli.json("info", rows, "--missing=mask").get("missing_values").getAsInt())
        .isEqualTo(5);
    assertThat(
            Cli.refused(
                "cluster", rows, "--missing=mask", "-k=2", "-o", files.file("clusters.csv")))
        .contains("cluster needs whole rows");
  }

  @Test
  void predictionsKeepTheRowNumbersOfTheFile() throws IOException {
    Path rows = files.text("rows.csv", "a,b\n9,1\n8,\n8,1\n9,2\n7,1\n1,9\n1,8\n,3\n2,9\n1,7\n");
    Cli.ok(
        "cluster",
        rows,
        "-k=2",
        "--missing=skip",
        "-o",
        files.file("k.csv"),
        "--save-model",
        model);
    Cli.ok("predict", model, rows, "--missing=skip", "-o", files.file("p.csv"));
    assertThat(Files.readAllLines(files.file("p.csv")).stream().map(line -> line.split(",", 2)[0]))
        .containsExactly("row", "1", "3", "4", "5", "6", "7", "9", "10");
  }

  @Test
  void theSparsityIsTaughtOrChangedAtEncode() throws IOException {
    teachFixed("1,0,0\n0,1,0\n0,0,1\n", "--tolerance=1.5");
    assertThat(code()).containsExactly(3, -2, 0);
    assertThat(code("--tolerance=5.5")).containsExactly(3, 0, 0);
    assertThat(code("--tolerance=15")).containsExactly(0, 0, 0);
    assertThat(code("--tolerance=0.5", "--nonzeros=1")).containsExactly(3, 0, 0);
    assertThat(code("--nonzeros=3")).containsExactly(3, -2, 1);
    assertThat(code("--lambda=1.5")).containsExactly(1.5f, -0.5f, 0);
    assertThat(
            Cli.refused(
                "teach", files.file("atoms.csv"), "--method=lasso", "--tolerance=1", "-o", model))
        .contains("--method omp");
  }

  private float[] code(String... options) throws IOException {
    List<Object> encode =
        new ArrayList<>(
            List.of(
                "encode", model, files.text("row.csv", "3,-2,1\n"), "-o", files.file("code.npy")));
    encode.addAll(List.of(options));
    Cli.ok(encode.toArray());
    return files.read("code.npy").row(0);
  }

  private void teachFixed(String atoms, String... options) throws IOException {
    Path file = files.text("atoms.csv", atoms);
    List<Object> teach =
        new ArrayList<>(
            List.of("teach", file, "--dictionary", file, "--normalize=none", "-o", model));
    teach.addAll(List.of(options));
    Cli.ok(teach.toArray());
  }
}
