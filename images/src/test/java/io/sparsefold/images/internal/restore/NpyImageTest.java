package io.sparsefold.images.internal.restore;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.data.internal.images.ImageLines;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NpyImageTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBandHasTheSamePixelsInEitherOrder(boolean fortran, @TempDir Path folder)
      throws IOException {
    byte[] header = new NpyHeader(">f8", fortran, new long[] {4, 2, 3}).bytes();
    ByteBuffer bytes = ByteBuffer.allocate(header.length + 8 * 24).put(header);
    for (int k = 0; k < 24; k++) { // Its digits are a pixel's line, column and channel.
      bytes.putDouble(
          fortran ? k % 4 * 100 + k / 4 % 2 * 10 + k / 8 : k / 6 * 100 + k / 3 % 2 * 10 + k % 3);
    }
    try (ImageLines image = NpyImage.open(Files.write(folder.resolve("a.npy"), bytes.array()))) {
      assertThat(image.lines(1, 3).channels())
          .containsExactly(
              new float[] {100, 110, 200, 210},
              new float[] {101, 111, 201, 211},
              new float[] {102, 112, 202, 212});
    }
  }
}
