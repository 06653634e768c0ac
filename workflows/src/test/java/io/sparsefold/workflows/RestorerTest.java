package io.sparsefold.workflows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageEncoder;
import io.sparsefold.data.internal.images.ImageLines;
import io.sparsefold.images.Restored;
import io.sparsefold.images.internal.restore.ImageQuality;
import io.sparsefold.images.internal.restore.ImageRestoration;
import io.sparsefold.images.internal.restore.RestorationFiles;
import io.sparsefold.images.internal.restore.RestorationJob;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Device;
import io.sparsefold.training.Trainer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Restoration of drawn images, whose clean form is known. */
class RestorerTest {
  private static final int WIDTH = 61;
  private static final int HEIGHT = 47;

  @TempDir Path folder;

  /** Stripes, with a flat disc on them. */
  private static float[] drawing(int width, int height, int variant) {
    float[] pixels = new float[width * height];
    for (int i = 0; i < pixels.length; i++) {
      int x = i % width;
      int y = i / width;
      boolean disc = Math.hypot(x - 0.5 * width, y - 0.5 * height) < 0.25 * height;
      pixels[i] =
          (float) (disc ? 170 - 20 * variant : 120 + 40 * Math.sin(0.5 * x + 0.2 * variant * y));
    }
    return pixels;
  }

  private static DecodedImage image(int channels, int bits, double noise) {
    SplittableRandom random = new SplittableRandom(1);
    List<float[]> planes =
        IntStream.range(0, channels)
            .mapToObj(c -> new Corruption(noise, 0).apply(drawing(WIDTH, HEIGHT, c), random))
            .toList();
    return new DecodedImage(WIDTH, HEIGHT, planes, null, bits);
  }

  private Path write(String name, DecodedImage image) {
    Path file = folder.resolve(name);
    OutputFiles.createFolder(file.getParent());
    try (ImageEncoder encoder = new ImageEncoder(file, image, image.height(), Listener.SILENT)) {
      encoder.append(image);
      encoder.commit();
    }
    return file;
  }

  private static double gain(Restored result) {
    return result.psnr().orElseThrow() - result.inputPsnr().orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"png,1,8", "png,3,16", "tif,1,32", "ppm,3,16", "bmp,1,8", "npy,3,32"})
  void estimatesAndRemovesNoiseAndKeepsTheForm(String ending, int channels, int bits) {
    Path noisy = write("noisy." + ending, image(channels, bits, 15));
    Path clean = write("clean.npy", image(channels, 32, 0));
    Path output = folder.resolve("out." + ending);
    Restored result = Restorer.builder().clean(clean).build().restore(noisy, output).get(0);
    assertThat(result.noise() / (bits == 16 ? 257 : 1)).isCloseTo(15, within(1.5));
    assertThat(result.inputPsnr().orElseThrow())
        .isCloseTo(20 * Math.log10(255 / 15.0), within(0.3));
    assertThat(gain(result)).isGreaterThan(4);
    DecodedImage written = read(output);
    assertThat(written.bitDepth()).isEqualTo(bits);
    assertThat(new ImageQuality().add(written.planes(), image(channels, 32, 0).planes()).psnr())
        .isCloseTo(result.psnr().orElseThrow(), within(1e-3));
  }

  private static DecodedImage read(Path file) {
    try (ImageLines image = ImageLines.open(file)) {
      return image.lines(0, image.height());
    }
  }

  private static Restored inBands(RestorationFiles files, Model model, Double noise, int pixels) {
    ImageRestoration restoration = new ImageRestoration(model, 0);
    return new RestorationJob(restoration, noise, false, pixels)
        .run(List.of(files), ExecutionContext.SERIAL)
        .get(0);
  }

  @Test
  void bandsGiveThePixelsAndScoresOfTheWholeImage() {
    float[] drawn = drawing(70, 192, 1);
    float[] noisy = new Corruption(15, 0).apply(drawn, new SplittableRandom(1));
    Path clean = write("clean.png", new DecodedImage(70, 192, List.of(drawn), null, 8));
    Path input = write("noisy.npy", new DecodedImage(70, 192, List.of(noisy), null, 32));
    RestorationFiles files = new RestorationFiles(input, folder.resolve("out.npy"), null, clean);
    Model model;
    try (Dataset patches = Datasets.builder().patch(6).open(clean.toString())) {
      model =
          Teacher.builder()
              .method(Method.LASSO)
              .center(Centering.ROWS)
              .atoms(24)
              .build()
              .teach(patches);
    }

    Restored whole = inBands(files, model, 15.0, Integer.MAX_VALUE);
    float[] expected = read(files.output()).channels().get(0);
    Restored banded = inBands(files, model, 15.0, 1);

    assertThat(read(files.output()).channels().get(0)).containsExactly(expected, within(1e-3f));
    assertThat(banded.inputPsnr()).isEqualTo(whole.inputPsnr());
    assertThat(banded.ssim().orElseThrow()).isCloseTo(whole.ssim().orElseThrow(), within(1e-6));
    assertThat(inBands(files, model, null, 1).noise()).isCloseTo(15, within(1.5));
  }

  @Test
  void aHoleThatIsTallerThanABandIsFilledFromItsRims() {
    float[] ramp = new float[20 * 192];
    float[] holed = new float[ramp.length];
    for (int i = 0; i < ramp.length; i++) {
      int line = i / 20;
      ramp[i] = 100 + 0.25f * line;
      holed[i] = line >= 50 && line < 142 ? Float.NaN : ramp[i];
    }
    Path input = write("in.npy", new DecodedImage(20, 192, List.of(holed), null, 32));
    Path output = folder.resolve("out.npy");

    assertThat(inBands(new RestorationFiles(input, output, null, null), null, null, 1).missing())
        .isEqualTo(92 * 20);
    assertThat(read(output).channels().get(0))
        .containsExactly(ramp, within(13f)); // The rims differ by 23.
  }

  @Test
  void fillsHolesAndKeepsTheOtherPixels() {
    float[] known = new float[WIDTH * HEIGHT];
    Random random = new Random(2);
    for (int i = 0; i < known.length; i++) {
      boolean block = Math.abs(i % WIDTH - 30) < 6 && Math.abs(i / WIDTH - 23) < 6;
      known[i] = block || random.nextInt(3) == 0 ? 0 : 1;
    }
    Path mask = write("mask.png", new DecodedImage(WIDTH, HEIGHT, List.of(known), null, 8));
    Path clean = write("clean.png", image(1, 8, 0));
    Path output = folder.resolve("out.png");
    Restored result =
        Restorer.builder().mask(mask).clean(clean).build().restore(clean, output).get(0);
    assertThat(result.psnr().orElseThrow()).isGreaterThan(33);
    float[] before = read(clean).channels().get(0);
    float[] after = read(output).channels().get(0);
    assertThat(IntStream.range(0, known.length).filter(i -> known[i] > 0))
        .allMatch(i -> before[i] == after[i]);
    assertThat(result.missing())
        .isEqualTo(IntStream.range(0, known.length).filter(i -> known[i] == 0).count());
  }

  @ParameterizedTest
  @CsvSource({"1,1", "3,50", "70,40"})
  void anySizeGivesTheSamePixelsOnAnyThreads(int width, int height) {
    float[] noisy = new Corruption(10, 0).apply(drawing(width, height, 1), new SplittableRandom(1));
    float[][] rows = new float[height][];
    Arrays.setAll(rows, y -> Arrays.copyOfRange(noisy, y * width, (y + 1) * width));
    Restorer.Builder restorer = Restorer.builder().noise(10);
    float[][] one =
        restorer.threads(1).build().restore(DenseMatrix.of(rows), Listener.SILENT).array();
    assertThat(restorer.threads(3).build().restore(DenseMatrix.of(rows), Listener.SILENT).array())
        .isDeepEqualTo(one);
    assertThat(one[height - 1][width - 1]).isCloseTo(noisy[noisy.length - 1], within(40f));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTrainedModelRestoresAFolderAndWarnsOfAnotherLevel(boolean drops) {
    Path clean = write("clean/a.png", image(1, 8, 0)).getParent();
    write("clean/more/b.png", image(3, 8, 0));
    Trainer trainer =
        Trainer.builder()
            .noise(20)
            .drop(drops ? 0.2 : 0)
            .layers(2)
            .epochs(2)
            .device(Device.CPU)
            .build();
    Model model;
    try (Dataset patches = Datasets.builder().patch(6).open(clean.toString())) {
      Teacher teacher = trainer.suit(Teacher.builder().atoms(32).build(), patches);
      model = trainer.train(teacher.teach(patches), patches);
    }
    List<String> warnings = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void warning(String message) {
            warnings.add(message);
          }
        };
    Restorer restorer = Restorer.builder().model(model).clean(clean).build();
    for (int noise : new int[] {20, 40}) {
      for (DecodedImage image : List.of(image(1, 32, noise), image(3, 32, noise))) {
        for (int i = 0; drops && i < WIDTH * HEIGHT; i += 5) {
          image.channels().get(0)[i] = Float.NaN;
        }
        write(image.channels().size() == 1 ? "noisy/a.npy" : "noisy/more/b.npy", image);
      }
      assertThat(restorer.restore(folder.resolve("noisy"), folder.resolve("out"), listener))
          .hasSize(2)
          .allMatch(result -> result.psnr().orElseThrow() > 20 * Math.log10(255.0 / noise) + 2);
      assertThat(warnings.stream().anyMatch(w -> w.contains("`noise=20`"))).isEqualTo(noise == 40);
    }
    assertThat(folder.resolve("out/more/b.npy")).exists();
  }

  /** The values are scikit-image 0.26's, with a data range of 255. */
  @Test
  void scoresEqualTheReference() {
    List<Plane> one = List.of(new Plane(WIDTH, HEIGHT, drawing(WIDTH, HEIGHT, 0)));
    List<Plane> other = List.of(new Plane(WIDTH, HEIGHT, drawing(WIDTH, HEIGHT, 1)));
    assertThat(new ImageQuality().add(one, other).psnr()).isCloseTo(16.7786697, within(1e-5));
    assertThat(new ImageQuality().add(one, other).ssim()).isCloseTo(0.223216743, within(1e-6));
  }

  @Test
  void refusesWhatWouldBeLostOrWrong() {
    Path image = write("in/a.png", image(1, 8, 5));
    Path small = write("small.png", new DecodedImage(2, 2, List.of(new float[4]), null, 8));
    Path black =
        write(
            "black.png",
            new DecodedImage(WIDTH, HEIGHT, List.of(new float[WIDTH * HEIGHT]), null, 8));
    Path output = folder.resolve("out.png");
    Restorer plain = Restorer.builder().build();
    assertThatThrownBy(() -> plain.restore(image, image)).hasMessageContaining("also an input");
    assertThatThrownBy(() -> plain.restore(image.getParent(), image.getParent()))
        .hasMessageContaining("input folder");
    assertThatThrownBy(() -> plain.restore(image, folder.resolve("out.csv")))
        .hasMessageContaining(".png");
    assertThatThrownBy(() -> Restorer.builder().mask(small).build().restore(image, output))
        .hasMessageContaining("is 2x2");
    assertThatThrownBy(() -> Restorer.builder().mask(black).build().restore(image, output))
        .hasMessageContaining("every pixel is missing");
    Model rows =
        Teacher.builder()
            .method(Method.LASSO)
            .atoms(4)
            .build()
            .teach(Synthetic.unit(30, 9, 1).array());
    assertThatThrownBy(() -> Restorer.builder().model(rows).build())
        .hasMessageContaining("`patch`");
    assertThat(output).doesNotExist();
  }
}
