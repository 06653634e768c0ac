package io.sparsefold.images.internal.restore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageLines;
import io.sparsefold.data.internal.images.SampleType;
import io.sparsefold.images.Restored;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.WritableRaster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Restoration of drawn images, whose clean form is known. */
class RestorationJobTest {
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
    return new DecodedImage(
        WIDTH, HEIGHT, planes, null, new SampleType(bits > 16 ? 'f' : 'u', bits));
  }

  private Path write(String name, DecodedImage image) {
    Path file = folder.resolve(name);
    OutputFiles.createFolder(file.getParent());
    try (ImageEncoder encoder =
        new ImageEncoder(
            file,
            new ImageSummary(
                BandedImage.of(image, null, Integer.MAX_VALUE), ExecutionContext.SERIAL))) {
      encoder.append(image);
      encoder.commit(folder);
    }
    return file;
  }

  private static double gain(Restored result) {
    return result.psnr().orElseThrow() - result.inputPsnr().orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"png,1,8", "ppm,3,16", "npy,1,32"})
  void estimatesAndRemovesNoiseAndKeepsTheForm(String ending, int channels, int bits) {
    Path noisy = write("noisy." + ending, image(channels, bits, 15));
    Path clean = write("clean.npy", image(channels, 32, 0));
    Path output = folder.resolve("out." + ending);
    Restored result = restore(noisy, output, null, clean, null);
    assertThat(result.noise() / (bits == 16 ? 257 : 1)).isCloseTo(15, within(1.5));
    assertThat(result.inputPsnr().orElseThrow())
        .isCloseTo(20 * Math.log10(255 / 15.0), within(0.3));
    assertThat(gain(result)).isGreaterThan(4);
    DecodedImage written = read(output);
    assertThat(written.type().bits()).isEqualTo(bits);
    assertThat(new ImageQuality().add(written.planes(), image(channels, 32, 0).planes()).psnr())
        .isCloseTo(result.psnr().orElseThrow(), within(1e-3));
  }

  private static DecodedImage read(Path file) {
    try (ImageLines image = RestorationJob.open(file)) {
      return image.lines(0, image.height());
    }
  }

  private static Restored inBands(RestorationFiles files, Model model, Double noise, int pixels) {
    return new RestorationJob(model, 0, noise, false, pixels)
        .run(List.of(files), ExecutionContext.SERIAL)
        .get(0);
  }

  @Test
  void bandsGiveThePixelsAndScoresOfTheWholeImage() {
    float[] drawn = drawing(70, 192, 1);
    float[] noisy = new Corruption(15, 0).apply(drawn, new SplittableRandom(1));
    Path clean =
        write("clean.png", new DecodedImage(70, 192, List.of(drawn), null, SampleType.UINT8));
    Path input =
        write("noisy.npy", new DecodedImage(70, 192, List.of(noisy), null, SampleType.FLOAT32));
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
    Path input =
        write("in.npy", new DecodedImage(20, 192, List.of(holed), null, SampleType.FLOAT32));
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
    Path mask =
        write("mask.png", new DecodedImage(WIDTH, HEIGHT, List.of(known), null, SampleType.UINT8));
    Path clean = write("clean.png", image(1, 8, 0));
    Path output = folder.resolve("out.png");
    Restored result = restore(clean, output, mask, clean, null);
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
    RestorationJob job = new RestorationJob(null, 0, 10.0, false, RestorationJob.BAND_PIXELS);
    float[][] one = job.run(DenseMatrix.of(rows), ExecutionContext.SERIAL).array();
    assertThat(job.run(DenseMatrix.of(rows), new ExecutionContext(3, Listener.SILENT)).array())
        .isDeepEqualTo(one);
    assertThat(one[height - 1][width - 1]).isCloseTo(noisy[noisy.length - 1], within(40f));
  }

  @Test
  void refusesWhatWouldBeLostOrWrong() {
    Path image = write("in/a.png", image(1, 8, 5));
    Path small =
        write("small.png", new DecodedImage(2, 2, List.of(new float[4]), null, SampleType.UINT8));
    Path black =
        write(
            "black.png",
            new DecodedImage(
                WIDTH, HEIGHT, List.of(new float[WIDTH * HEIGHT]), null, SampleType.UINT8));
    Path output = folder.resolve("out.png");

    assertThatThrownBy(() -> restore(image, image, null, null, null))
        .hasMessageContaining("also an input");
    assertThatThrownBy(() -> restore(image.getParent(), image.getParent(), null, null, null))
        .hasMessageContaining("input folder");
    assertThatThrownBy(() -> restore(image, folder.resolve("out.csv"), null, null, null))
        .hasMessageContaining(".png");
    assertThatThrownBy(() -> restore(image, output, small, null, null))
        .hasMessageContaining("is 2x2");
    assertThatThrownBy(() -> restore(image, output, black, null, null))
        .hasMessageContaining("every pixel is missing");
    Model rows =
        Teacher.builder()
            .method(Method.LASSO)
            .atoms(4)
            .build()
            .teach(Synthetic.unit(30, 9, 1).array());
    assertThatThrownBy(() -> new RestorationJob(rows, 0, null, false, 1))
        .hasMessageContaining("`patch`");
    assertThat(output).doesNotExist();
  }

  private static Restored restore(Path input, Path output, Path mask, Path clean, Double noise) {
    return inBands(
        new RestorationFiles(input, output, mask, clean).each(Listener.SILENT).get(0),
        null,
        noise,
        RestorationJob.BAND_PIXELS);
  }

  private static DecodedImage ramp(SampleType type, int channels, double first, double step) {
    float[] samples = new float[32 * 8];
    IntStream.range(0, samples.length).forEach(i -> samples[i] = (float) (first + step * (i % 32)));
    return new DecodedImage(
        32, 8, Stream.generate(samples::clone).limit(channels).toList(), null, type);
  }

  @ParameterizedTest
  @CsvSource({
    "tif,i,8,-128,8",
    "tif,i,16,-1000,64",
    "tif,i,32,-70000,4096",
    "tif,u,32,0,134217728",
    "tif,f,32,0,0.03125",
    "tif,f,64,-9,0.5",
    "tif,u,16,0,8",
    "png,u,16,0,8",
    "bmp,u,8,0,8"
  })
  void signDepthAndRangeSurvive(String ending, char kind, int bits, double first, double step) {
    for (int channels : new int[] {1, 3}) {
      SampleType type = new SampleType(kind, bits);
      Path output = folder.resolve("out." + ending);
      restore(write("in." + ending, ramp(type, channels, first, step)), output, null, null, 0.0);
      assertThat(read(output).type()).isEqualTo(type);
      assertThat(read(output).channels().get(0))
          .containsExactly(ramp(type, 1, first, step).channels().get(0));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "png,f,32,0,0.03,.tif or .npy",
    "png,i,32,0,1000,.tif or .npy",
    "png,i,8,-128,8,.tif or .npy",
    "png,f,32,-100,6,.tif or .npy",
    "jpg,u,16,0,8,16 bits",
    "tif,i,32,1e9,64,offset"
  })
  void aLossIsRefusedBeforeTheWork(
      String ending, char kind, int bits, double first, double step, String cure) {
    Path input = folder.resolve("in.tif");
    SampleType type = new SampleType(kind, bits);
    DecodedImage form = ramp(type, 1, 0, 1);
    try (ImageEncoder encoder =
        new ImageEncoder(
            input, new ImageSummary(BandedImage.of(form, null, 1), ExecutionContext.SERIAL))) {
      encoder.append(ramp(type, 1, first, step));
      encoder.commit(folder);
    }
    assertThatThrownBy(() -> restore(input, folder.resolve("out." + ending), null, null, 0.0))
        .hasMessageContaining(cure);
    assertThat(folder.toFile().list()).containsExactly("in.tif");
  }

  @Test
  void floatsFromBlackToWhiteFitAPngThoughTheirNoiseDoesNot() {
    DecodedImage clean = ramp(SampleType.FLOAT32, 1, 0, 8);
    float[] noisy = new Corruption(20, 0).apply(clean.channels().get(0), new SplittableRandom(1));
    Path input = write("in.npy", new DecodedImage(32, 8, List.of(noisy), null, SampleType.FLOAT32));
    assertThat(
            gain(restore(input, folder.resolve("out.png"), null, write("clean.npy", clean), 20.0)))
        .isGreaterThan(3);
  }

  @Test
  void pixelsThatCannotBeSeenAffectNothing() {
    float[] alpha = new float[WIDTH * HEIGHT];
    IntStream.range(0, alpha.length).forEach(i -> alpha[i] = i % WIDTH < 40 ? 1 : 0);
    Path clean = write("clean.png", image(1, 8, 0));
    List<Restored> results = new ArrayList<>();
    for (int under : new int[] {0, 255}) {
      float[] noisy = image(1, 8, 12).channels().get(0);
      IntStream.range(0, alpha.length)
          .filter(i -> alpha[i] == 0)
          .forEach(i -> noisy[i] = under * (i % 2));
      Path input =
          write("in.png", new DecodedImage(WIDTH, HEIGHT, List.of(noisy), alpha, SampleType.UINT8));
      results.add(restore(input, folder.resolve(under + ".png"), null, clean, null));
      assertThatThrownBy(() -> restore(input, folder.resolve("out.jpg"), null, null, null))
          .hasMessageContaining("transparency");
    }
    assertThat(results.get(0).output()).hasSameBinaryContentAs(results.get(1).output());
    assertThat(results.get(0).noise()).isCloseTo(12, within(1.5));
    assertThat(results.get(0).missing()).isZero();
    assertThat(gain(results.get(0))).isGreaterThan(4);
    assertThat(read(results.get(0).output()).alpha()).containsExactly(alpha);
  }

  @Test
  void farTooMuchNoiseOnlySmooths() {
    DecodedImage image = image(1, 8, 15);
    image.channels().get(0)[500] = 255;
    Path output = folder.resolve("out.png");
    restore(write("in.png", image), output, null, null, 300.0);
    float[] pixels = read(output).channels().get(0);
    assertThat(IntStream.range(0, pixels.length).mapToDouble(i -> pixels[i]))
        .allMatch(pixel -> pixel > 80 && pixel < 180);
  }

  @Test
  void aColourProfilePassesThroughEachFormatThatHoldsOne() throws IOException {
    ColorSpace linear =
        new ICC_ColorSpace(
            ICC_Profile.getInstance(ICC_Profile.getInstance(ColorSpace.CS_LINEAR_RGB).getData()));
    ColorModel model =
        new ComponentColorModel(linear, false, false, Transparency.OPAQUE, DataBuffer.TYPE_BYTE);
    WritableRaster raster = model.createCompatibleWritableRaster(16, 16);
    raster.setPixels(0, 0, 16, 16, IntStream.range(0, 768).map(i -> 60 + 50 * (i % 3)).toArray());
    Path last = folder.resolve("in.jpg");
    ImageIO.write(new BufferedImage(model, raster, false, null), "jpg", last.toFile());
    for (String name : List.of("a.png", "b.tif", "c.jpg")) {
      last = restore(last, folder.resolve(name), null, null, 0.0).output();
      assertThat(read(last).channels().get(0)[0]).as(name).isCloseTo(60, within(2f));
    }
    // ImageIO applies a JPEG's profile: 60 of 255 in linear light is 133 in sRGB.
    assertThat(ImageIO.read(last.toFile()).getRGB(0, 0) >> 16 & 0xff).isCloseTo(133, within(3));
  }
}
