package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.arrays.RowVectors;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;

/**
 * A CSR matrix as {@code scipy.sparse.load_npz} reads it, beside {@link RowVectors} that SciPy
 * passes over. It is not compressed: floats hardly shrink, and deflating them would take longer
 * than encoding.
 */
final class NumpySink implements Sink {
  private static final Charset UTF_32 = Charset.forName("UTF-32LE");
  private final Header header;
  private final ZipOutputStream zip;
  private final Map<String, Output> spools = new HashMap<>();
  private final Output out;
  private int longestId = 4;
  private long count;

  NumpySink(Output out, Header header) throws IOException {
    this.out = out;
    this.header = header;
    zip =
        new ZipOutputStream(out) {
          {
            buf = new byte[1 << 16]; // It would copy 512 bytes at a time.
          }
        };
    zip.setLevel(Deflater.NO_COMPRESSION);
    spool("indptr").room(8).putLong(0);
  }

  /** A lone dense array instead, whose header is written again when its rows are counted. */
  static Sink npy(Output out, int columns) throws IOException {
    out.write(NpyHeader.of(NpyType.FLOAT32, 0, columns).bytes());
    long start = out.size();
    return new Sink() {
      @Override
      public void write(Row row) throws IOException {
        out.write(row.dense());
      }

      @Override
      public void finish() throws IOException {
        out.flush();
        long rows = (out.size() - start) / 4 / Math.max(1, columns);
        out.channel.write(ByteBuffer.wrap(NpyHeader.of(NpyType.FLOAT32, rows, columns).bytes()), 0);
      }
    };
  }

  private Output spool(String name) {
    return spools.computeIfAbsent(name, it -> Uncheck.get(out::spool));
  }

  @Override
  public void write(Row row) throws IOException {
    SparseVector code = row.sparse();
    IntStream.of(code.indices()).forEach(spool("indices").room(4 * code.nonzeros())::putInt);
    spool("data").write(code.values());
    spool("indptr").room(8).putLong(spool("data").size() / 4);
    if (header.idName() != null) {
      byte[] id = row.id().getBytes(UTF_32);
      spool(RowVectors.IDS).room(4 + id.length).putInt(Integer.reverseBytes(id.length)).put(id);
      longestId = Math.max(longestId, id.length);
    }
    for (Header.Field scale : header.scales()) {
      spool(scale.name())
          .room(4)
          .putFloat((Float) Objects.requireNonNull(scale.value().apply(row)));
    }
    count++;
  }

  @Override
  public void finish() throws IOException {
    begin("format", "|S3").write("csr".getBytes(US_ASCII));
    spool("shape").room(16).putLong(count).putLong(header.values().size());
    copy("shape", NpyType.INT64);
    copy("indptr", NpyType.INT64);
    copy("indices", NpyType.INT32);
    copy("data", NpyType.FLOAT32);
    for (Header.Field scale : header.scales()) {
      copy(scale.name(), NpyType.FLOAT32);
    }
    if (header.idName() != null) {
      byte[] name = (header.idName().isEmpty() ? "\0" : header.idName()).getBytes(UTF_32);
      begin(RowVectors.ID_NAME, "<U" + name.length / 4).write(name);
      // NumPy pads every string to the length of the longest.
      OutputStream padded = IOUtils.buffer(begin(RowVectors.IDS, "<U" + longestId / 4, count));
      DataInputStream ids = spool(RowVectors.IDS).read();
      for (long i = 0; i < count; i++) {
        padded.write(Arrays.copyOf(ids.readNBytes(ids.readInt()), longestId));
      }
      padded.flush();
    }
    zip.close();
  }

  private OutputStream begin(String name, String type, long... shape) throws IOException {
    ZipEntry entry = new ZipEntry(name + ".npy");
    entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0)); // The same codes give the same bytes.
    zip.putNextEntry(entry);
    zip.write(new NpyHeader(type, false, shape).bytes());
    return zip;
  }

  private void copy(String name, NpyType type) throws IOException {
    begin(name, type.descriptor(), spool(name).size() / type.bytes());
    IOUtils.copy(spool(name).read(), zip, 1 << 17);
  }
}
