package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.Model;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Training on true codes, and judging against them. */
class RecoveryCommandTest {
  private Tables files;

  @BeforeEach
  void writeAtomsAndPairs(@TempDir Path folder) {
    files = new Tables(folder);
    DenseMatrix atoms = Synthetic.unit(60, 40, 1);
    Random random = new Random(2);
    float[][] codes = new float[200][60];
    float[][] rows = new float[200][40];
    for (int i = 0; i < codes.length; i++) {
      for (int atom : random.ints(0, 60).distinct().limit(3).toArray()) {
        codes[i][atom] = (float) random.nextGaussian();
        for (int j = 0; j < 40; j++) {
          rows[i][j] += codes[i][atom] * atoms.row(atom)[j];
        }
      }
    }
    files.write("atoms.csv", atoms);
    files.write("codes.csv", DenseMatrix.of(codes));
    files.write("rows.csv", DenseMatrix.of(rows));
  }

  /** Three layers cannot match a pursuit, which is exact on these rows. */
  @Test
  void theVerdictSaysWhenASolverWins() throws IOException {
    Cli.ok(words("train -o m.sfm --dictionary atoms.csv --simulate 0.05 --layers 3 --epochs 1"));
    JsonObject result =
        Cli.json(words("eval m.sfm rows.csv --true-codes codes.csv --report r.html"));

    assertThat(result.getAsJsonObject("verdict").get("headline").getAsString())
        .contains("beaten by OMP");
    assertThat(result.get("error_db").getAsDouble()).isBetween(-60.0, -10.0);
    JsonArray coders = result.getAsJsonArray("coders");
    assertThat(coders.get(2).getAsJsonObject().get("error_db").getAsDouble()).isLessThan(-80);
    // A projection onto 40 of 60 dimensions leaves a third of the energy.
    assertThat(coders.get(3).getAsJsonObject().get("error_db").getAsDouble()).isBetween(-5.3, -4.3);
    assertThat(Files.readString(files.file("r.html")))
        .contains("Error against layers", "Error against time", "<td>lasso");
    assertThat(Cli.refused(words("eval m.sfm rows.csv"))).contains("--true-codes");
  }

  @Test
  void theRowsThatItLearnedFromDoNotJudgeIt() {
    Cli.ok(words("train rows.csv -o m.sfm --true-codes codes.csv --layers 3 --epochs 1"));
    assertThat(Cli.refused(words("eval m.sfm rows.csv --true-codes codes.csv")))
        .contains("--with-training-rows");
  }

  @Test
  void aWideDictionaryMustSayWhereItsAtomsAre() {
    files.write("wide.csv", Synthetic.unit(8, 12, 1));
    String train = "train -o m.sfm --dictionary wide.csv --simulate 0.2 --layers 1 --epochs 1";
    assertThat(Cli.refused(words(train))).contains("8 rows and 12 columns", "--no-transpose");
    Cli.ok(words(train + " --transpose"));
    assertThat(Model.load(files.file("m.sfm")).atoms()).isEqualTo(12);
    Cli.ok(words(train.replace("m.sfm", "n.sfm") + " --no-transpose"));
    assertThat(Model.load(files.file("n.sfm")).atoms()).isEqualTo(8);
  }

  @ParameterizedTest
  @CsvSource({
    "train -o m.sfm, DATA is missing",
    "train -o m.sfm --simulate 0.1, --dictionary",
    "train -o m.sfm --dictionary atoms.csv --simulate 2, --simulate must be",
    "train rows.csv -o m.sfm --dictionary atoms.csv --simulate 0.1, leave out DATA",
    "train rows.csv -o m.sfm --true-codes codes.csv --lambda 0.1, leave out --lambda",
    "train rows.csv -o m.sfm --true-codes codes.csv --non-negative, at least 0",
    "tune rows.csv -o m.sfm --true-codes codes.csv --drop 0.1, --drop",
    "train rows.csv -o codes.csv --true-codes codes.csv, is also an input"
  })
  void mistakesAreRefused(String command, String cause) throws IOException {
    assertThat(Cli.refused(words(command))).contains(cause);
    assertThat(files.names()).hasSize(3);
  }

  private Object[] words(String command) {
    return Stream.of(command.split(" "))
        .map(word -> word.matches("[a-z]+\\.[a-z]+") ? files.file(word) : word)
        .toArray();
  }
}
