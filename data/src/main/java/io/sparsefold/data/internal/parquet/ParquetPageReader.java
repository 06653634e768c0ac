package io.sparsefold.data.internal.parquet;

import com.github.luben.zstd.Zstd;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** The pages of one column in one row group, fetched and decompressed one at a time. */
final class ParquetPageReader implements PageReader {
  private final FileChannel file;
  private final ColumnMetaData chunk;
  private long position;

  private record Page(PageHeader header, byte[] bytes, long end) {}

  ParquetPageReader(FileChannel file, ColumnMetaData chunk) {
    this.file = file;
    this.chunk = chunk;
    long dictionary = chunk.getDictionary_page_offset();
    long data = chunk.getData_page_offset();
    position = dictionary > 0 && dictionary < data ? dictionary : data;
  }

  @Override
  public long getTotalValueCount() {
    return chunk.getNum_values();
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    try {
      Page page = fetch();
      if (!page.header.isSetDictionary_page_header()) {
        return null;
      }
      position = page.end;
      int values = page.header.getDictionary_page_header().getNum_values();
      if (values < 0 || values > 8L * page.header.getUncompressed_page_size()) {
        throw new IOException("a dictionary claims more values than it holds");
      }
      return new DictionaryPage(decompress(page, 0), values, Encoding.PLAIN);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public DataPage readPage() {
    try {
      while (true) {
        Page page = fetch();
        position = page.end;
        if (page.header.isSetData_page_header()) {
          return dataPageV1(page, page.header.getData_page_header());
        } else if (page.header.isSetData_page_header_v2()) {
          return dataPageV2(page, page.header.getData_page_header_v2());
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private DataPage dataPageV1(Page page, DataPageHeader header) throws IOException {
    return new DataPageV1(
        decompress(page, 0),
        header.getNum_values(),
        page.header.getUncompressed_page_size(),
        null,
        Encoding.valueOf(header.getRepetition_level_encoding().name()),
        Encoding.valueOf(header.getDefinition_level_encoding().name()),
        Encoding.valueOf(header.getEncoding().name()));
  }

  private DataPage dataPageV2(Page page, DataPageHeaderV2 header) throws IOException {
    int repetitions = header.getRepetition_levels_byte_length();
    int levels = repetitions + header.getDefinition_levels_byte_length();
    if (repetitions < 0 || levels < repetitions || levels > page.bytes.length) {
      throw new IOException("a page's levels do not fit in it");
    }
    return DataPageV2.uncompressed(
        header.getNum_rows(),
        header.getNum_nulls(),
        header.getNum_values(),
        BytesInput.from(page.bytes, 0, repetitions),
        BytesInput.from(page.bytes, repetitions, levels - repetitions),
        Encoding.valueOf(header.getEncoding().name()),
        header.isIs_compressed() && levels < page.bytes.length
            ? decompress(page, levels)
            : BytesInput.from(page.bytes, levels, page.bytes.length - levels),
        null);
  }

  private Page fetch() throws IOException {
    InputStream ahead = new BufferedInputStream(Channels.newInputStream(file.position(position)));
    BoundedInputStream in = BoundedInputStream.builder().setInputStream(ahead).get();
    PageHeader header = Util.readPageHeader(in);
    long end = position + in.getCount() + header.getCompressed_page_size();
    if (header.getCompressed_page_size() < 0 || end > file.size()) {
      throw new EOFException();
    }
    byte[] bytes = new byte[header.getCompressed_page_size()];
    ahead.readNBytes(bytes, 0, bytes.length);
    if (header.isSetCrc()) {
      CRC32 checksum = new CRC32();
      checksum.update(bytes);
      if ((int) checksum.getValue() != header.getCrc()) {
        throw new IOException("a page's checksum is wrong");
      }
    }
    return new Page(header, bytes, end);
  }

  private BytesInput decompress(Page page, int from) throws IOException {
    int size = Math.max(0, page.header.getUncompressed_page_size() - from);
    Limits.requireHeap(2.0 * size, "a page", "save the file with smaller pages");
    byte[] compressed = Arrays.copyOfRange(page.bytes, from, page.bytes.length);
    InputStream in = new ByteArrayInputStream(compressed);
    byte[] bytes =
        switch (chunk.getCodec()) {
          case UNCOMPRESSED -> compressed;
          case SNAPPY -> new SnappyCompressorInputStream(in, 1 << 16).readNBytes(size);
          case GZIP -> new GZIPInputStream(in, 1 << 16).readNBytes(size);
          case LZ4_RAW -> new BlockLZ4CompressorInputStream(in).readNBytes(size);
          case ZSTD -> Zstd.decompress(compressed, size);
          default ->
              throw new InputException(
                  "it is compressed with %s; save it with snappy, zstd, gzip or lz4"
                      .formatted(chunk.getCodec()));
        };
    if (bytes.length != size) {
      throw new EOFException();
    }
    return BytesInput.from(bytes);
  }
}
