package io.sparsefold.data.internal.parquet;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pages that are spelled out from the codecs' specifications. */
class PageCodecsTest {
  private static byte[] unpack(CompressionCodecName codec, byte[] page, int size)
      throws IOException {
    return new PageCodecs(codec)
        .decompress(BytesInput.from(page), size)
        .toInputStream()
        .readAllBytes();
  }

  /** A bare block, two frames, and one frame of two blocks. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "30616263",
        "0000000200000003206162" + "00000001000000021063",
        "0000000300000003206162" + "000000021063"
      })
  void lz4IsReadWithOrWithoutHadoopsFrames(String hex) throws IOException {
    assertThat(unpack(CompressionCodecName.LZ4, HexFormat.of().parseHex(hex), 3))
        .isEqualTo("abc".getBytes(US_ASCII));
  }

  @Test
  void snappyMayCopyFromFarBack() throws IOException {
    byte[] literal = new byte[1 << 18];
    new Random(1).nextBytes(literal);
    ByteBuffer page = ByteBuffer.allocate(literal.length + 13).order(ByteOrder.LITTLE_ENDIAN);
    page.put(HexFormat.of().parseHex("848010")).put((byte) 0xfc).putInt(literal.length - 1);
    page.put(literal).put((byte) 0x0f).putInt(literal.length);
    assertThat(unpack(CompressionCodecName.SNAPPY, page.array(), literal.length + 4))
        .startsWith(literal)
        .endsWith(Arrays.copyOf(literal, 4));
  }
}
