package io.sparsefold.data.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.data.internal.read.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that other programs wrote: see make_arrays.py among the resources. */
class BinaryFormatsTest {
  @TempDir Path folder;
  private Fixtures files;

  @BeforeEach
  void start() {
    files = new Fixtures(folder);
  }

  private String peer(String spec) {
    String name = spec.split(":", -1)[0];
    return files.file(name, Fixtures.resource(name)) + spec.substring(name.length());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "types.safetensors:float64",
        "types.safetensors:float32",
        "types.safetensors:float16",
        "types.safetensors:bfloat16",
        "types.safetensors:float8_e4m3fn",
        "types.safetensors:float8_e5m2",
        "growable.h5:fixed",
        "growable.h5:rows",
        "growable.h5:columns",
        "growable.h5:tree",
        "growable.h5:far",
        "growable.h5:single",
        "growable.h5:named",
        "vectors.parquet",
        "vectors.parquet:features.values"
      })
  void givesTheMatrixThatWasSaved(String spec) {
    assertThat(files.rows(peer(spec))).isDeepEqualTo(Fixtures.peerMatrix());
  }

  @ParameterizedTest
  @CsvSource({"scaled,filter scale-offset", "virtual,virtual dataset"})
  void namesWhatItCannotRead(String name, String feature) {
    assertThatThrownBy(() -> files.rows(peer("growable.h5:" + name)))
        .hasMessageContaining(feature)
        .hasMessageNotContaining("is damaged");
  }

  @Test
  void neitherUnwrittenChunksNorRoundingPassUnnoticed() {
    assertThatThrownBy(() -> files.rows(peer("growable.h5:unfinished")))
        .hasMessageContaining("row 1, column 1 is NaN");
    assertThat(files.said).singleElement().asString().contains("never written");
    assertThatThrownBy(() -> files.rows(peer("growable.h5:offset")))
        .hasMessageContaining("float32 cannot tell apart");
  }

  @ParameterizedTest
  @CsvSource({
    "growable.h5:ids,18446744073709551612",
    "vectors.parquet:decimal,100000000000000000003",
    "vectors.parquet:uuid,80000000-0000-0000-0000-000000000003"
  })
  void labelsKeepEveryDigit(String spec, String last) {
    assertThat(Fixtures.labels(peer(spec)).texts())
        .hasSize(4)
        .doesNotHaveDuplicates()
        .endsWith(last);
  }

  @Test
  void readsVectorsBehindLengthsOrWords() {
    String row = new String(Fixtures.floats(1.5f, -2), ISO_8859_1);
    float[][] expected = {{1.5f, -2}, {1.5f, -2}};
    String vecs = files.file("a.fvecs", ("\2\0\0\0" + row).repeat(2).getBytes(ISO_8859_1));
    String words = files.file("a.bin", ("2 2\na " + row + "\nb " + row).getBytes(ISO_8859_1));
    assertThat(files.rows(vecs)).isDeepEqualTo(expected);
    assertThat(files.rows(words)).isDeepEqualTo(expected);
    assertThat(Fixtures.labels(words).texts()).containsExactly("a", "b");
  }

  @Test
  void aParquetFolderIsOneTable() throws IOException {
    Files.createDirectories(folder.resolve("t/k=a%20b"));
    Files.createDirectories(folder.resolve("t/k=c"));
    files.file("t/k=a%20b/part-0.parquet", Fixtures.resource("snappy.parquet"));
    files.file("t/k=c/part-0.parquet", Fixtures.resource("zstd.parquet"));
    files.file("t/k=c/.part-0.parquet.crc", "x");
    files.file("t/_SUCCESS", "");
    String table = folder.resolve("t").toString();
    assertThat(files.rows(table)[7]).containsExactly(Fixtures.peerMatrix()[3]);
    assertThat(Fixtures.labels(table + ":k").texts()).hasSize(8).startsWith("a b").endsWith("c");
    files.file("t/k=c/part-1.parquet", Fixtures.resource("times.parquet"));
    assertThatThrownBy(() -> files.rows(new ReadOptions(), table)).hasMessageContaining("lacks");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void imagesAreUpright(int orientation) {
    assertThat(files.rows(peer("exif" + orientation + ".png"))[0])
        .containsExactly(10, 20, 30, 40, 50, 60);
  }

  @Test
  void imagesHonourPagesInksAndAlpha() {
    assertThat(files.rows(peer("pages.tif")))
        .isDeepEqualTo(new float[][] {{10, 20, 30, 40, 50, 60}, {60, 50, 40, 30, 20, 10}});
    assertThat(files.rows(peer("cmyk.jpg"))[0][0]).isCloseTo(0.701f * 204, within(1f));
    assertThat(files.rows(peer("alpha.png"))[0])
        .containsExactly(new float[] {0, 255, 204}, within(1e-3f));
  }
}
