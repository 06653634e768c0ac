package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.testkit.Synthetic;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import us.hebi.matlab.mat.format.Mat5;

/** Runs the commands of each release's manual, in their order, on small generated inputs. */
class ReleasedCommandsIT {
  /** What is only parsed: the full demo takes a minute, the others a GPU or the papers' data. */
  private static final Pattern PARSED_ONLY =
      Pattern.compile("^demo|--device cuda|^reproduce .*--data");

  /** Sizes that suit real data, and a limit that depends on the processor, with what is run. */
  private static final Map<String, String> SMALLER =
      Map.of(
          "--atoms (512|2048)", "--atoms 40",
          "--nonzeros (16|32)", "--nonzeros 4",
          "--labelled 30", "--labelled 3",
          "--patch 12", "--patch 4 --atoms 16",
          "--trials 40", "--trials 1",
          "--minutes 20", "--minutes 0.001",
          "--max-microseconds 3", "--max-microseconds 1e6",
          "^(train|tune) ", "$1 --epochs 1 --augment 1 ",
          "^race ", "race --time-limit 0.05 ");

  private static final int WIDTH = 12;
  private static final DenseMatrix ROWS = Synthetic.clustered(210, WIDTH, 3, 0.3, 1);

  @TempDir Path folder;

  @TestFactory
  List<DynamicTest> everyCommandStillRuns() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Path commands : CompatibilityTest.files("commands.txt")) {
      Path work = Files.createDirectory(folder.resolve(commands.getParent().getFileName()));
      writeInputs(new Tables(work));
      for (String line : Files.readAllLines(commands)) {
        tests.add(dynamicTest(line, () -> run(line.substring(line.indexOf(' ') + 1), work)));
      }
    }
    assertThat(tests).hasSizeGreaterThan(60);
    return tests;
  }

  private static void run(String command, Path work) throws IOException {
    if (PARSED_ONLY.matcher(command).find()) {
      assertThat(Cli.parser().parseArgs(command.split(" ")).hasSubcommand()).isTrue();
      return;
    }
    String small = command;
    for (Map.Entry<String, String> size : SMALLER.entrySet()) {
      small = small.replaceFirst(size.getKey(), size.getValue());
    }
    Object[] words = Cli.words(small, work);
    Cli.ok(words);

    int output = List.of(words).indexOf("-o") + 1;
    if (output > 0) {
      assertThat(Path.of(words[output].toString())).exists();
    }
    writeTable(work.resolve("rows.csv"), "", false); // One example decodes over it.
  }

  private static void writeInputs(Tables files) throws IOException {
    for (String name : "rows new train test today recent spectra noisy".split(" ", -1)) {
      writeTable(files.file(name + ".csv"), "", false);
    }
    writeTable(files.file("samples.csv"), "?", false);
    writeTable(files.file("gaps.csv"), "", true);
    writeTable(files.file("sensors.csv"), "", true);
    for (String name : "rows new more vectors held-out glove".split(" ", -1)) {
      files.write(name + ".npy", rows(name));
    }
    Files.write(
        files.file("glove-words.txt"),
        IntStream.range(0, ROWS.rows()).mapToObj(i -> "word" + i).toList());
    files.text("space.json", "{\"layers\": [2]}");
    writeArrays(files);
    writeImages(files);
    for (String model : List.of("digits.sfm", "words.sfm", "sensors.sfm")) {
      Cli.ok(
          "train", files.file("rows.csv"), "--epochs", 1, "--augment", 1, "-o", files.file(model));
    }
  }

  /** A table with every column that the manual names. One label in five may be a placeholder. */
  private static void writeTable(Path file, String placeholder, boolean gaps) throws IOException {
    DenseMatrix rows = rows(file.getFileName().toString());
    StringBuilder table = new StringBuilder("id,name,timestamp,kind");
    IntStream.range(0, WIDTH).forEach(j -> table.append(",x").append(j));
    for (int i = 0; i < ROWS.rows(); i++) {
      String kind = i % 5 == 4 && !placeholder.isEmpty() ? placeholder : "kind" + i % 3;
      table.append("\nr%s,n%<s,%s-01-01,%s".formatted(i, 1900 + i, kind));
      for (int j = 0; j < WIDTH; j++) {
        table.append(',').append(gaps && i % (2 * WIDTH) == j ? "" : rows.row(i)[j]);
      }
    }
    Files.writeString(file, table + "\n");
  }

  /** Other rows for each file, since eval refuses those that a model learned from. */
  private static DenseMatrix rows(String name) {
    float[][] rows = Synthetic.gaussian(ROWS.rows(), WIDTH, name.hashCode()).array();
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < WIDTH; j++) {
        rows[i][j] = ROWS.row(i)[j] + 0.02f * rows[i][j];
      }
    }
    return DenseMatrix.of(rows);
  }

  private static void writeArrays(Tables files) throws IOException {
    try (WritableHdfFile file = HdfFile.write(files.file("usps.h5"))) {
      WritableGroup test = file.putGroup("test");
      test.putDataset("data", rows("usps").array());
      test.putDataset("target", IntStream.range(0, ROWS.rows()).map(i -> i % 3).toArray());
    }

    var features = Mat5.newMatrix(ROWS.rows(), WIDTH);
    var classes = Mat5.newMatrix(ROWS.rows(), 1);
    for (int i = 0; i < ROWS.rows(); i++) {
      classes.setDouble(i, 0, i % 3);
      for (int j = 0; j < WIDTH; j++) {
        features.setDouble(i, j, ROWS.row(i)[j]);
      }
    }
    Mat5.writeToFile(
        Mat5.newMatFile().addArray("fea", features).addArray("gnd", classes),
        files.file("COIL20.mat").toFile());

    int bytes = 4 * 40 * WIDTH;
    byte[] header =
        "{\"W_dec\":{\"dtype\":\"F32\",\"shape\":[40,%s],\"data_offsets\":[0,%s]}}"
            .formatted(WIDTH, bytes)
            .getBytes(StandardCharsets.UTF_8);
    ByteBuffer tensors =
        ByteBuffer.allocate(8 + header.length + bytes).order(ByteOrder.LITTLE_ENDIAN);
    tensors.putLong(header.length).put(header);
    Arrays.stream(Synthetic.unit(40, WIDTH, 2).array()).forEach(tensors.asFloatBuffer()::put);
    Files.write(files.file("sae.safetensors"), tensors.array());
  }

  private static void writeImages(Tables files) throws IOException {
    Random random = new Random(1);
    IntBinaryOperator stripes = (x, y) -> (int) (128 + 60 * Math.sin(x / 2.0));
    IntBinaryOperator noisy = (x, y) -> stripes.applyAsInt(x, y) + random.nextInt(41) - 20;
    for (int i = 0; i < 5; i++) {
      writeImage(files.file("photos/upright/" + i + ".png"), noisy);
      writeImage(files.file("photos/level/" + i + ".png"), (x, y) -> noisy.applyAsInt(y, x));
    }
    for (String name : List.of("noisy.png", "scan.png", "noisy/a.png", "new-photos/a.png")) {
      writeImage(files.file(name), noisy);
    }
    writeImage(files.file("originals/a.png"), stripes);
    writeImage(files.file("holes.png"), (x, y) -> x == y ? 0 : 255);
  }

  private static void writeImage(Path file, IntBinaryOperator level) throws IOException {
    int side = 32;
    BufferedImage image = new BufferedImage(side, side, BufferedImage.TYPE_BYTE_GRAY);
    for (int i = 0; i < side * side; i++) {
      image.getRaster().setSample(i % side, i / side, 0, level.applyAsInt(i % side, i / side));
    }
    Files.createDirectories(file.getParent());
    ImageIO.write(image, "png", file.toFile());
  }
}
