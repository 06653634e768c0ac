package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.GuardSettings;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.GuardedEncoder;
import io.sparsefold.testkit.Synthetic;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Scores, drift, the guard and decoding. */
class ServiceTest {
  private static final DenseMatrix ALL = Synthetic.clustered(1800, 24, 6, 0.3, 1);
  private static final DenseMatrix ORDINARY = ALL.slice(1200, 1800).toDense();
  private static final DenseMatrix NOISE = Synthetic.gaussian(100, 24, 2);
  @TempDir static Path folder;
  private static Tables files;
  private static Path model;

  @BeforeAll
  static void train() {
    files = new Tables(folder);
    model = files.file("m.sfm");
    Cli.ok(
        "train",
        files.write("train.npy", ALL.slice(0, 1200)),
        "-o",
        model,
        "--atoms",
        16,
        "--layers",
        2,
        "--epochs",
        2,
        "--augment",
        2,
        "--validation",
        0.3);
    files.write("ordinary.npy", ORDINARY);
    files.write("noise.npy", NOISE);
  }

  @Test
  void newRowsHaveUniformPercentilesAndNoiseHasTheTop() throws IOException {
    Path ids =
        Files.write(files.file("ids.txt"), IntStream.range(0, 600).mapToObj(i -> "r" + i).toList());
    Cli run =
        Cli.ok(
            "encode",
            model,
            files.file("ordinary.npy"),
            "--ids",
            ids,
            "--scores",
            files.file("s.csv"));
    assertThat(run.err()).doesNotContain("unlike");
    assertThat(Files.readAllLines(files.file("s.csv")).subList(0, 2))
        .first()
        .isEqualTo("id,error,percentile,nonzeros,score,column");
    assertThat(Files.readAllLines(files.file("s.csv")).get(1)).matches("r0,.*,\\d+");
    DenseMatrix scores = files.read("s.csv");
    assertThat(Arrays.stream(scores.array()).mapToDouble(line -> line[1]).average().orElseThrow())
        .isCloseTo(50, within(10.0));

    Model loaded = Model.load(model);
    float[] row = ORDINARY.row(0);
    SparseVector code = loaded.encoder().encode(row);
    float[] restored = loaded.reconstruct(row, code);
    double missed =
        IntStream.range(0, 24).mapToDouble(j -> Math.pow(row[j] - restored[j], 2)).sum();
    double energy = IntStream.range(0, 24).mapToDouble(j -> Math.pow(row[j], 2)).sum();
    assertThat((double) scores.row(0)[0]).isCloseTo(missed / energy, within(1e-5));
    assertThat(loaded.score(row, code).percentile()).isCloseTo(scores.row(0)[1], within(0.1));

    Cli.ok("encode", model, files.file("noise.npy"), "--scores", files.file("n.npy"));
    assertThat(Arrays.stream(files.read("n.npy").array())).allMatch(line -> line[1] > 99);
  }

  @Test
  void encodeAndEvalSayThatNoiseIsUnlikeTheTrainingRows() {
    assertThat(
            Cli.ok("encode", model, files.file("noise.npy"), "-o", files.file("c.npy"), "-q").err())
        .contains("unlike the training rows");
    Cli eval = Cli.ok("eval", model, files.file("noise.npy"));
    assertThat(eval.out()).contains("unlike the training rows");
    assertThat(eval.err()).doesNotContain("--lambda");
  }

  @Test
  void theGuardSolvesNoiseExactlyAndLeavesOrdinaryRows() {
    JsonObject noise =
        Cli.json("encode", model, files.file("noise.npy"), "--guard", "-o", files.file("g.npy"));
    assertThat(noise.get("solved_exactly").getAsInt()).isEqualTo(100);
    DenseMatrix exact = ExactEncoder.of(Model.load(model)).encode(NOISE).toDense();
    assertThat(Tables.distance(files.read("g.npy"), exact)).isLessThan(1e-5);
    GuardedEncoder guarded = GuardedEncoder.of(Model.load(model), Listener.SILENT);
    guarded.encoder().encode(ORDINARY);
    assertThat(guarded.fallbacks()).isLessThanOrEqualTo(30);
  }

  @Test
  void theDefaultGuardNeedsNoRowsAndLowersEveryObjectiveThatItTouches() throws IOException {
    Path alone = Files.copy(model, files.file("alone.sfm"));
    Model loaded = Model.load(alone);
    Cli.ok("encode", alone, files.file("noise.npy"), "-o", files.file("on.npy"));
    Cli.ok("encode", alone, files.file("noise.npy"), "--no-guard", "-o", files.file("off.npy"));
    SparseMatrix guarded = loaded.encoder().encode(NOISE);
    SparseMatrix plain = loaded.unguardedEncoder().encode(NOISE);

    assertThat(Tables.distance(files.read("on.npy"), guarded.toDense())).isLessThan(1e-5);
    assertThat(Tables.distance(files.read("off.npy"), plain.toDense())).isLessThan(1e-5);
    for (int i = 0; i < NOISE.rows(); i++) {
      assertThat(objective(loaded, NOISE.row(i), guarded.row(i)))
          .isLessThan(objective(loaded, NOISE.row(i), plain.row(i)));
    }
    assertThat(
            Cli.refused(
                "encode", alone, files.file("noise.npy"), "--guard", "-o", files.file("l.npy")))
        .contains("alone.sfm.rows is missing");
  }

  @Test
  void theGuardRaisesNoErrorOnOrdinaryRowsAndReinsInAWildCode() {
    Model loaded = Model.load(model);
    DenseMatrix exact = ExactEncoder.of(loaded).encode(ORDINARY).toDense();
    assertThat(Tables.distance(loaded.encoder().encode(ORDINARY).toDense(), exact))
        .isLessThanOrEqualTo(
            1.001 * Tables.distance(loaded.unguardedEncoder().encode(ORDINARY).toDense(), exact));

    SparseVector wild = SparseVector.of(new float[] {0, 100});
    SparseVector lasso = SparseVector.of(new float[] {0, 1});
    assertThat(new GuardSettings(0, 0.25, 0.5).mended(wild, lasso, Method.SRSC).get(1))
        .isCloseTo(1.5f, within(1e-3f));
  }

  /** The lasso's, of the row at length 1. */
  private static double objective(Model taught, float[] row, SparseVector code) {
    double length = Math.sqrt(SparseVector.of(row).dot(row));
    float[] rebuilt = taught.decode(code);
    return IntStream.range(0, row.length)
            .mapToDouble(j -> Math.pow(row[j] / length - rebuilt[j], 2) / 2)
            .sum()
        + taught.lambda()
            * IntStream.range(0, code.nonzeros())
                .mapToDouble(e -> Math.abs(code.values()[e]))
                .sum();
  }

  @Test
  void aSlimModelFallsBackToTheLassoAndSaysSo() {
    Model.load(model).slim().save(files.file("slim.sfm"));
    assertThat(
            Cli.ok(
                    "encode",
                    files.file("slim.sfm"),
                    files.file("noise.npy"),
                    "--guard",
                    "-o",
                    files.file("l.npy"))
                .err())
        .contains("lasso");
    assertThat(
            Tables.distance(
                files.read("l.npy"), Model.load(model).encoder().encode(NOISE).toDense()))
        .isLessThan(1e-5);
  }

  @Test
  void decodingUndoesEncodingAndKeepsNamesAndIds() throws IOException {
    Path rows = files.text("t.csv", "key,a,b\n7,10,200\n8,12,100\n9,17,400\n");
    Path plain = files.file("plain.sfm");
    Cli.ok(
        "teach",
        rows,
        "--id-column",
        "key",
        "-o",
        plain,
        "--method",
        "omp",
        "--nonzeros",
        2,
        "--dictionary",
        files.text("d.csv", "1,0\n0,1\n"),
        "--standardize",
        "--normalize",
        "none",
        "--codes",
        files.file("z.csv"));
    assertThat(Cli.ok("decode", plain, files.file("z.csv"), "-o", files.file("x.csv")).err())
        .doesNotContain("set aside");
    assertThat(Cli.refused("decode", plain, files.file("z.csv"), "-o", files.file("x.npy")))
        .contains("--drop-ids");
    Cli.ok("decode", plain, files.file("z.csv"), "-o", files.file("x.npy"), "--drop-ids");
    assertThat(files.file("x.csv")).content().startsWith("key,a,b\n7,");
    assertThat(Tables.distance(files.read("x.csv"), files.read("t.csv"))).isLessThan(1e-3);

    Cli.ok("encode", model, files.file("ordinary.npy"), "-o", files.file("z.npz"));
    Cli.ok("decode", model, files.file("z.npz"), "-o", files.file("x.npy"));
    Cli.ok("encode", model, files.file("ordinary.npy"), "-o", files.file("z.npy"));
    assertThat(Cli.refused("decode", model, files.file("z.npy"), "-o", files.file("x.npy")))
        .contains("--unit-length");
    Cli.ok("decode", model, files.file("z.npy"), "-o", files.file("x.npy"), "--unit-length");
    assertThat(Cli.refused("decode", model, files.file("z.csv"), "-o", files.file("x.npy")))
        .contains("z.csv");
    assertThat(Cli.refused("encode", model, rows)).contains("--output", "--scores");
  }

  @Test
  void aModelRemembersItsPatch() throws IOException {
    BufferedImage image = new BufferedImage(20, 20, BufferedImage.TYPE_BYTE_GRAY);
    image.getRaster().setPixels(0, 0, 20, 20, new Random(1).ints(400, 0, 256).toArray());
    Path png = files.file("i.png");
    ImageIO.write(image, "png", png.toFile());
    Path patches = files.file("p.sfm");
    Cli.ok("teach", png, "--patch", 4, "-o", patches, "--method", "lasso", "--atoms", 4);
    Cli.ok("encode", patches, png, "--reconstruction", files.file("one.npy"));
    Cli.ok("encode", patches, png, "--patch", 4, "--reconstruction", files.file("two.npy"));
    assertThat(files.file("one.npy")).hasSameBinaryContentAs(files.file("two.npy"));
  }
}
