package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.arrays.RowVectors;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.IOUtils;

/**
 * A CSR matrix as {@code scipy.sparse.load_npz} reads it, beside {@link RowVectors} that SciPy
 * passes over. It is not compressed: floats hardly shrink, and deflating them would take longer
 * than encoding.
 */
final class NpzSink implements Sink {
  /** The same codes give the same bytes. */
  private static final LocalDateTime NO_TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

  private static final Charset UTF_32 = Charset.forName("UTF-32LE");

  private final Header header;
  private final ZipOutputStream zip;
  private final Output starts;
  private final Output indices;
  private final Output values;
  private final Output ids;
  private final Map<Header.Field, Output> scales = new LinkedHashMap<>();
  private int longestId = 4;
  private long count;

  NpzSink(Output out, Header header) throws IOException {
    this.header = header;
    zip = new Zip(out);
    starts = out.spool();
    indices = out.spool();
    values = out.spool();
    ids = out.spool();
    for (Header.Field scale : header.scales()) {
      scales.put(scale, out.spool());
    }
    starts.room(8).putLong(0);
  }

  @Override
  public void write(Batch batch) throws IOException {
    SparseMatrix sparse = batch.rows().toSparse();
    for (int i = 0; i < sparse.rows(); i++, count++) {
      SparseVector row = sparse.row(i);
      ByteBuffer places = indices.room(4 * row.nonzeros());
      for (int index : row.indices()) {
        places.putInt(index);
      }
      values.write(row.values());
      starts.room(8).putLong(values.size() / 4);
      if (header.idName() != null) {
        byte[] id = batch.ids().get(i).getBytes(UTF_32);
        ids.room(4 + id.length).putInt(Integer.reverseBytes(id.length)).put(id);
        longestId = Math.max(longestId, id.length);
      }
      for (Map.Entry<Header.Field, Output> scale : scales.entrySet()) {
        scale.getValue().room(4).putFloat(scale.getKey().scale(batch, i));
      }
    }
  }

  @Override
  public void finish() throws IOException {
    begin("format", new NpyHeader("|S3", false, new long[0]));
    zip.write("csr".getBytes(US_ASCII));
    begin("shape", NpyHeader.of(NpyType.INT64, 2));
    zip.write(
        ByteBuffer.allocate(16)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putLong(count)
            .putLong(header.columns())
            .array());
    copy("indptr", NpyType.INT64, starts);
    copy("indices", NpyType.INT32, indices);
    copy("data", NpyType.FLOAT32, values);
    for (Header.Field scale : header.scales()) {
      copy(scale.name(), NpyType.FLOAT32, Objects.requireNonNull(scales.get(scale)));
    }
    if (header.idName() != null) {
      writeIds(header.idName().getBytes(UTF_32));
    }
    zip.close();
  }

  /** NumPy pads every string to the length of the longest. */
  private void writeIds(byte[] name) throws IOException {
    begin(
        RowVectors.ID_NAME, new NpyHeader("<U" + Math.max(1, name.length / 4), false, new long[0]));
    zip.write(Arrays.copyOf(name, Math.max(4, name.length)));
    begin(RowVectors.IDS, new NpyHeader("<U" + longestId / 4, false, new long[] {count}));
    DataInputStream in = ids.read();
    OutputStream padded = new BufferedOutputStream(zip, 1 << 16);
    for (long i = 0; i < count; i++) {
      padded.write(Arrays.copyOf(in.readNBytes(in.readInt()), longestId));
    }
    padded.flush();
  }

  private void begin(String name, NpyHeader array) throws IOException {
    ZipEntry entry = new ZipEntry(name + ".npy");
    entry.setTimeLocal(NO_TIME);
    zip.putNextEntry(entry);
    zip.write(array.bytes());
  }

  private void copy(String name, NpyType type, Output spool) throws IOException {
    begin(name, NpyHeader.of(type, spool.size() / type.bytes()));
    IOUtils.copy(spool.read(), zip, 1 << 17);
  }

  /** A zip that only copies, in pieces larger than the 512 bytes that it would choose. */
  private static final class Zip extends ZipOutputStream {
    Zip(Output target) {
      super(target);
      buf = new byte[1 << 16];
      setLevel(Deflater.NO_COMPRESSION);
    }
  }
}
