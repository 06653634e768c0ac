package io.sparsefold.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.npy.Npy;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Models that a release saved, trained on generated rows, with the codes that it gave. These files
 * are never made again: a new format adds a folder.
 */
class ReleasedFormatsTest {
  private static final Path FORMAT_1 = Path.of("src/test/resources/format-1");

  @ParameterizedTest
  @ValueSource(strings = {"fold", "fold-reference", "fold-batch", "lista", "deep-srsc"})
  void formatOneGivesTheSameCodes(String name) throws IOException {
    Model model = Model.load(FORMAT_1.resolve(name + ".sfm"));
    DenseMatrix codes = model.encoder().encode(read("rows.npy")).toDense();
    DenseMatrix expected = read(name + "-codes.npy");

    assertThat(expected.toSparse().nonzeros()).isGreaterThan(expected.rows());
    for (int i = 0; i < expected.rows(); i++) {
      assertThat(codes.row(i)).containsExactly(expected.row(i), within(1e-5f));
    }
  }

  private static DenseMatrix read(String name) throws IOException {
    try (InputStream in = Files.newInputStream(FORMAT_1.resolve(name))) {
      return Npy.readMatrix(in);
    }
  }

  @Test
  void aResourceLoadsAndADamagedStreamIsRefused() throws IOException {
    Path file = Path.of("src/test/resources/format-1/fold-reference.sfm");
    Model model = Model.load(getClass(), "/format-1/fold-reference.sfm");
    assertThat(model.dictionary()).isDeepEqualTo(Model.load(file).dictionary());
    assertThat(model.storedRows()).isPositive();
    assertThat(model.encoderInfo().orElseThrow().graph()).isEqualTo(GraphMode.REFERENCE);
    assertThat(model.encoderInfo().orElseThrow().provenance()).isEmpty();

    byte[] bytes = Files.readAllBytes(file);
    byte[] flipped = bytes.clone();
    flipped[300] ^= 1;
    for (byte[] bad : List.of(new byte[0], Arrays.copyOf(bytes, bytes.length / 2), flipped)) {
      assertThatThrownBy(() -> Model.load(new ByteArrayInputStream(bad)))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("the stream: is not a usable model");
    }
    assertThatThrownBy(() -> Model.load(getClass(), "none.sfm"))
        .hasMessageContaining("none.sfm: no such resource");
  }
}
