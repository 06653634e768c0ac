package io.sparsefold.data.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageDecoder;
import io.sparsefold.data.internal.images.ImageLines;
import io.sparsefold.data.internal.read.ReadOptions;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImagesTest {
  @TempDir Path folder;

  /** A grey image whose pixels count from 0. */
  private Path ramp(String name, int width, int height) throws IOException {
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_BYTE_GRAY);
    image
        .getRaster()
        .setSamples(0, 0, width, height, 0, IntStream.range(0, width * height).toArray());
    return save(name, image);
  }

  private Path save(String name, BufferedImage image) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    ImageIO.write(image, name.substring(name.lastIndexOf('.') + 1), file.toFile());
    return file;
  }

  @Test
  void classFoldersGiveRowsAndLabels() throws IOException {
    Fixtures files = new Fixtures(folder);
    ramp("dog/1.png", 3, 2);
    ramp("cat/1.png", 3, 2);
    files.file("cat/2.pgm", "P5 3 2 255\n\0\1\2\3\4\5".getBytes(ISO_8859_1));
    files.file("notes.txt", "x");
    files.file("cat/._1.png", "x");
    try (Dataset source =
        files.open(new ReadOptions().with(it -> it.idColumn = "file"), folder.toString())) {
      float[] ramp = {0, 1, 2, 3, 4, 5};
      assertThat(source.read().rows().toDense().array())
          .isDeepEqualTo(new float[][] {ramp, ramp, ramp});
      assertThat(source.rowShape()).containsExactly(2, 3);
      assertThat(source.read().ids()).containsExactly("cat/1.png", "cat/2.pgm", "dog/1.png");
      assertThat(source.labels()).containsExactly("cat", "cat", "dog");
    }
    assertThat(files.said).singleElement().asString().endsWith("not an image: notes.txt");
  }

  @Test
  void imagesOfManySizesNeedPatches() throws IOException {
    Fixtures files = new Fixtures(folder);
    ramp("a.png", 5, 2);
    ramp("b.png", 2, 3);
    assertThatThrownBy(() -> files.rows(folder.toString()))
        .hasMessageContainingAll("b.png is 2x3", "`patch`");
    assertThat(files.rows(new ReadOptions().with(it -> it.patch = 2), folder.toString()))
        .isDeepEqualTo(new float[][] {{0, 1, 5, 6}, {2, 3, 7, 8}, {0, 1, 2, 3}});
  }

  @Test
  void coloursAreWeighed() throws IOException {
    BufferedImage image = new BufferedImage(2, 1, BufferedImage.TYPE_INT_RGB);
    image.setRGB(0, 0, 0xc80000);
    image.setRGB(1, 0, 0x646464);
    assertThat(ImageDecoder.read(save("a.png", image)).grey().pixels()).containsExactly(59.8f, 100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"png", "jpg", "bmp", "gif", "tif", "ppm"})
  void bandsOfLinesEqualTheWholeImage(String ending) throws IOException {
    BufferedImage drawn = new BufferedImage(37, 50, BufferedImage.TYPE_3BYTE_BGR);
    drawn.setRGB(0, 0, 37, 50, new Random(1).ints(37 * 50).toArray(), 0, 37);
    Path file = save("a." + ending, drawn);
    DecodedImage whole = ImageDecoder.read(file);
    try (ImageLines image = ImageDecoder.single(file, 37 * 20)) {
      for (int from : new int[] {0, 7, 14, 41, 3}) {
        assertThat(image.lines(from, from + 9).channels())
            .containsExactlyElementsOf(whole.lines(from, from + 9).channels());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "exif2.png",
        "exif3.png",
        "exif4.png",
        "exif5.png",
        "exif6.png",
        "exif7.png",
        "exif8.png",
        "cmyk.jpg",
        "alpha.png"
      })
  void singleLinesAreUpright(String name) {
    Path file = Path.of("src/test/resources/peers", name);
    DecodedImage whole = ImageDecoder.read(file);
    for (int kept : new int[] {0, 1000}) {
      try (ImageLines image = ImageDecoder.single(file, kept)) {
        for (int y = 0; y < whole.height(); y++) {
          assertThat(image.lines(y, y + 1))
              .usingRecursiveComparison()
              .isEqualTo(whole.lines(y, y + 1));
        }
      }
    }
  }

  @Test
  void halfAJpegIsRefused() throws IOException {
    Path file = ramp("a.jpg", 99, 99);
    byte[] bytes = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(bytes, bytes.length / 2));
    assertThatThrownBy(() -> ImageDecoder.read(file)).hasMessageContainingAll("a.jpg", "cut short");
  }

  /** The files are tifffile's and Pillow's, of 20 × 18 pixels: grey is offset + step · (x + y). */
  @ParameterizedTest
  @CsvSource({
    "int8.tif,-128,7",
    "int16.tif,-1000,64",
    "uint32.tif,0,1e8",
    "float32.tif,-5,16.5",
    "float64-rgb.tif,-5,16.5",
    "big.tif,0,7",
    "predictor16.tif,0,7",
    "tiles.tif,0,7",
    "palette.tif,0,1",
    "cmyk16.tif,0,7",
    "white-is-zero.tif,0,7",
    "rgb-and-extra.tif,0,7"
  })
  void everyKindOfTiffKeepsItsValues(String name, double offset, double step) {
    try (ImageLines image = ImageDecoder.single(Path.of("src/test/resources/images", name), 0)) {
      for (int y = 0; y < 18; y++) {
        float[] line = image.lines(y, y + 1).grey().pixels();
        for (int x = 0; x < 20; x++) {
          assertThat((double) line[x]).isCloseTo(offset + step * (x + y), within(1e-3 * step));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "imagej.tif,ImageJ stack",
    "float16.tif,float16",
    "bands.tif,neither colour nor alpha",
    "lzma.tif,Compression",
    "big-float.tif,BigTIFF of floats",
    "animated.gif,animation",
    "animated.png,animation"
  })
  void aValidFileThatCannotBeReadIsRefusedByName(String name, String feature) {
    assertThatThrownBy(() -> ImageDecoder.read(Path.of("src/test/resources/images", name)))
        .hasMessageContainingAll(name, feature)
        .hasMessageNotContaining("damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"profile.jpg", "profile.png"})
  void noColourProfileIsApplied(String name) {
    List<float[]> rgb = ImageDecoder.read(Path.of("src/test/resources/images", name)).channels();
    assertThat(new float[] {rgb.get(0)[0], rgb.get(1)[0], rgb.get(2)[0]})
        .containsExactly(new float[] {60, 120, 180}, within(2f));
  }

  @Test
  void anImageThatWhiteWouldHideIsRefused() throws IOException {
    BufferedImage image = new BufferedImage(2, 1, BufferedImage.TYPE_INT_ARGB);
    image.setRGB(0, 0, 0xffffffff);
    Path file = save("a.png", image);
    assertThatThrownBy(() -> new Fixtures(folder).rows(file.toString()))
        .hasMessageContaining("dark background");
  }
}
