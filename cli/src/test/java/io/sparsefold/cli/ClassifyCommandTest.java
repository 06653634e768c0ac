package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.testkit.Synthetic;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClassifyCommandTest {
  private static final List<String> KINDS = List.of("ash", "élm", "oak");
  private static final DenseMatrix ROWS = Synthetic.clustered(120, 6, 3, 0.1, 1);

  @TempDir Path folder;

  @Test
  void crossValidationPredictsEveryRowBesideItsControl() throws IOException {
    Path out = folder.resolve("out.csv");
    JsonObject result =
        Cli.json("classify", table("a.csv", 0, 120, this::kind), "--atoms=9", "-o", out);
    assertThat(result.get("accuracy").getAsDouble()).isEqualTo(1);
    assertThat(result.getAsJsonArray("results")).hasSize(2);
    assertThat(Files.readAllLines(out))
        .hasSize(121)
        .startsWith("row,predicted,label", "1,ash,ash", "2,élm,élm");
  }

  @Test
  void labelsThatMeanNothingScoreNoBetterThanChance() throws IOException {
    Random random = new Random(3);
    Path noise = table("a.csv", 0, 120, i -> kind(random.nextInt(3)));
    assertThat(Cli.json("classify", noise, "--cost=100").get("accuracy").getAsDouble())
        .isLessThan(0.5);
  }

  @Test
  void testLabelsAreMatchedByNameAndNeverShown() throws IOException {
    Path training = table("a.csv", 0, 90, this::kind);
    Path test = table("b.csv", 91, 95, i -> i == 93 ? "yew" : kind(i));
    Path out = folder.resolve("out.csv");
    JsonObject result =
        Cli.json("classify", training, "--test", test, "--test-labels=kind", "-o", out);
    assertThat(result.get("accuracy").getAsDouble()).isEqualTo(0.75);
    assertThat(result.get("warnings").toString()).contains("yew");
    assertThat(Files.readAllLines(out))
        .endsWith("1,élm,élm", "2,oak,oak", "3,ash,yew", "4,élm,élm");
  }

  @Test
  void propagationFillsInRowsWithoutALabel() throws IOException {
    Path out = folder.resolve("out.csv");
    Path data = table("a.csv", 0, 120, i -> i < 6 ? kind(i) : "?");
    JsonObject result =
        Cli.json(
            "classify", data, "--classifier=propagation", "--unlabelled=?", "--atoms=9", "-o", out);
    assertThat(result.getAsJsonArray("results")).hasSize(3);
    assertThat(Files.readAllLines(out).subList(7, 121))
        .isEqualTo(IntStream.range(6, 120).mapToObj(i -> (i + 1) + "," + kind(i) + ",").toList());
  }

  @Test
  void predictRepeatsTheClassesAndClustersThatWereSaved() throws IOException {
    Path training = table("a.csv", 0, 90, this::kind);
    Path unseen = table("b.csv", 91, 94, i -> "id" + i);
    Path model = folder.resolve("saved.sfm");
    Path out = folder.resolve("out.csv");
    Cli.ok("classify", training, "--atoms=9", "--save-model", model);
    Cli.ok("predict", model, unseen, "--id-column=kind", "-o", out);
    assertThat(Files.readString(out))
        .matches(
            "kind,predicted,confidence\nid91,élm,0.9\\d*\nid92,oak,0.9\\d*\nid93,ash,0.9\\d*\n");
    Cli.ok("cluster", training, "-k", 3, "-o", out, "--save-model", model);
    Cli.ok("predict", model, unseen, "-o", out);
    assertThat(Files.readString(out)).matches("row,predicted,confidence\n1,1,.*\n2,2,.*\n3,0,.*\n");
    assertThat(Cli.json("info", model).get("predictor").toString()).contains("\"stale\":false");
    Cli.ok("teach", training, "--atoms=9", "-o", model);
    assertThat(Cli.refused("predict", model, unseen, "-o", out))
        .contains("saved.sfm", "--save-model");
  }

  @Test
  void mistakesAreRefusedByName() throws IOException {
    Path data = table("a.csv", 0, 30, this::kind);
    assertThat(Cli.refused("classify", data, "-o", data)).contains("also an input");
    assertThat(Cli.refused("classify", data, "--labelled=10")).contains("no row to score");
    assertThat(Cli.refused("classify", data, "--repeats=3")).contains("--labelled");
    assertThat(Cli.refused("classify", data, "--unlabelled=x")).contains("no row has the label x");
    assertThat(Cli.refused("classify", data, "--model=m.sfm", "--atoms=3")).contains("--atoms");
    assertThat(Cli.refused("classify", table("b.csv", 0, 30, i -> "ash"), "--labels=kind"))
        .contains("b.csv", "1 class");
  }

  @Test
  void imagesAreClassifiedByTheEncoderAndBySavedModel() throws IOException {
    Path images = folder.resolve("images");
    Random random = new Random(1);
    for (int i = 0; i < 12; i++) {
      stripes(images.resolve((i % 2 == 0 ? "level/" : "upright/") + i + ".png"), i % 2, random);
    }
    Path model = folder.resolve("patches.sfm");
    JsonObject result =
        Cli.json("classify", images, "--atoms=16", "--folds=2", "--save-model", model);
    assertThat(result.getAsJsonArray("results"))
        .hasSize(2)
        .allMatch(line -> line.getAsJsonObject().get("accuracy").getAsDouble() == 1);
    stripes(folder.resolve("new/x.png"), 1, random);
    Path out = folder.resolve("out.csv");
    Cli.ok("classify", images, "--model", model, "--test", folder.resolve("new"), "-o", out);
    assertThat(Files.readAllLines(out)).containsExactly("file,predicted,label", "x.png,upright,");
    Cli.ok("predict", model, folder.resolve("new"), "-o", out);
    assertThat(Files.readString(out)).startsWith("file,predicted,confidence\nx.png,upright,0.");
  }

  private String kind(int row) {
    return KINDS.get(row % 3);
  }

  private Path table(String name, int from, int to, IntFunction<String> label) throws IOException {
    List<String> lines = new ArrayList<>(List.of("a,b,c,d,e,f,kind"));
    for (int i = from; i < to; i++) {
      StringBuilder line = new StringBuilder();
      for (float value : ROWS.row(i)) {
        line.append(value).append(',');
      }
      lines.add(line + label.apply(i));
    }
    return Files.write(folder.resolve(name), lines);
  }

  private static void stripes(Path file, int upright, Random random) throws IOException {
    BufferedImage image =
        new BufferedImage(48 + random.nextInt(16), 48, BufferedImage.TYPE_BYTE_GRAY);
    for (int y = 0; y < image.getHeight(); y++) {
      for (int x = 0; x < image.getWidth(); x++) {
        double wave = 100 * Math.sin(0.7 * (upright == 1 ? x : y));
        image.getRaster().setSample(x, y, 0, 110 + wave + random.nextInt(40));
      }
    }
    Files.createDirectories(file.getParent());
    ImageIO.write(image, "png", file.toFile());
  }
}
