package io.sparsefold.data.internal.parquet;

import com.github.luben.zstd.Zstd;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/**
 * Decompresses pages, and compresses them with Zstandard. Parquet's own codecs would start Hadoop.
 */
public record PageCodecs(CompressionCodecName codec)
    implements CompressionCodecFactory,
        CompressionCodecFactory.BytesInputCompressor,
        CompressionCodecFactory.BytesInputDecompressor {
  /** Gives the codecs. */
  public static final PageCodecs FACTORY = new PageCodecs(CompressionCodecName.UNCOMPRESSED);

  @Override
  public BytesInputCompressor getCompressor(CompressionCodecName name) {
    return new PageCodecs(CompressionCodecName.ZSTD);
  }

  @Override
  public BytesInputDecompressor getDecompressor(CompressionCodecName name) {
    return new PageCodecs(name);
  }

  @Override
  public CompressionCodecName getCodecName() {
    return codec;
  }

  @Override
  public BytesInput compress(BytesInput page) throws IOException {
    return BytesInput.from(Zstd.compress(page.toInputStream().readAllBytes(), 1));
  }

  @Override
  public BytesInput decompress(BytesInput page, int size) throws IOException {
    Limits.requireHeap(5.0 * size, "a page", "save the file with smaller pages");
    byte[] packed = page.toInputStream().readAllBytes();
    InputStream in = new ByteArrayInputStream(packed);
    InputStream unpacked =
        switch (size == 0 ? CompressionCodecName.UNCOMPRESSED : codec) {
          case UNCOMPRESSED -> in;
          case SNAPPY -> new SnappyCompressorInputStream(in, size);
          case GZIP -> new GZIPInputStream(in, 1 << 16);
          case LZ4 -> hadoopLz4(packed, size);
          case LZ4_RAW -> new BlockLZ4CompressorInputStream(in);
          case ZSTD -> new ByteArrayInputStream(Zstd.decompress(packed, size));
          default ->
              throw new InputException("it is packed by " + codec + "; use snappy, zstd or lz4");
        };
    return BytesInput.from(IOUtils.toByteArray(unpacked, size));
  }

  @Override
  public void decompress(ByteBuffer page, int packedSize, ByteBuffer into, int size)
      throws IOException {
    BytesInput packed = BytesInput.from(page.slice().limit(packedSize));
    into.put(decompress(packed, size).toInputStream().slice(size));
  }

  /**
   * Hadoop's frames: a size, then blocks that each follow their packed size. Early Arrow wrote one
   * bare block under the same name.
   */
  private static InputStream hadoopLz4(byte[] packed, int size) throws IOException {
    ByteBuffer frames = ByteBuffer.wrap(packed);
    if (packed.length < 8 || frames.getInt(0) <= 0 || frames.getInt(0) > size) {
      return new BlockLZ4CompressorInputStream(new ByteArrayInputStream(packed));
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream(size);
    while (out.size() < size) {
      for (int end = out.size() + frames.getInt(); out.size() < end; ) {
        int length = frames.getInt();
        InputStream block = new ByteArrayInputStream(packed, frames.position(), length);
        out.write(new BlockLZ4CompressorInputStream(block).readNBytes(end - out.size()));
        frames.position(frames.position() + length);
      }
    }
    return new ByteArrayInputStream(out.toByteArray());
  }

  @Override
  public void release() {}
}
