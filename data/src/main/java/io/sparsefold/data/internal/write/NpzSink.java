package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * A CSR matrix as {@code scipy.sparse.load_npz} reads it. It is not compressed: floats hardly
 * shrink, and deflating them would take longer than encoding.
 */
final class NpzSink implements Sink {
  /** The same codes give the same bytes. */
  private static final LocalDateTime NO_TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

  private final Output out;
  private final int columns;
  private final Output starts;
  private final Output indices;
  private final Output values;
  private long count;
  private long nonzeros;

  NpzSink(Output out, Header header, Path target) throws IOException {
    this.out = out;
    columns = header.columns();
    starts = Output.spool(target);
    indices = Output.spool(target);
    values = Output.spool(target);
    starts.room(8).putLong(0);
  }

  @Override
  public void write(Matrix rows, List<String> ids) throws IOException {
    SparseMatrix sparse = rows.toSparse();
    for (int i = 0; i < sparse.rows(); i++) {
      SparseVector row = sparse.row(i);
      ByteBuffer places = indices.room(4 * row.nonzeros());
      for (int index : row.indices()) {
        places.putInt(index);
      }
      values.put(row.values());
      nonzeros += row.nonzeros();
      starts.room(8).putLong(nonzeros);
    }
    count += sparse.rows();
  }

  @Override
  public void finish() throws IOException {
    try (ZipOutputStream zip = new Zip(out)) {
      begin(zip, "format", new NpyHeader("|S3", false, new long[0]));
      zip.write("csr".getBytes(US_ASCII));
      begin(zip, "shape", NpyHeader.of(NpyType.INT64, 2));
      zip.write(
          ByteBuffer.allocate(16)
              .order(ByteOrder.LITTLE_ENDIAN)
              .putLong(count)
              .putLong(columns)
              .array());
      copy(zip, "indptr", NpyType.INT64, starts);
      copy(zip, "indices", NpyType.INT32, indices);
      copy(zip, "data", NpyType.FLOAT32, values);
    }
  }

  private static void begin(ZipOutputStream zip, String name, NpyHeader header) throws IOException {
    ZipEntry entry = new ZipEntry(name + ".npy");
    entry.setTimeLocal(NO_TIME);
    zip.putNextEntry(entry);
    zip.write(header.bytes());
  }

  private static void copy(ZipOutputStream zip, String name, NpyType type, Output spool)
      throws IOException {
    begin(zip, name, NpyHeader.of(type, spool.size() / type.bytes()));
    byte[] piece = new byte[1 << 17];
    for (long at = 0; at < spool.size(); at += piece.length) {
      int size = (int) Math.min(piece.length, spool.size() - at);
      spool.readAt(at, size).get(piece, 0, size);
      zip.write(piece, 0, size);
    }
  }

  @Override
  public void close() throws IOException {
    starts.close();
    indices.close();
    values.close();
  }

  /** A zip that only copies, in pieces larger than the 512 bytes that it would choose. */
  private static final class Zip extends ZipOutputStream {
    Zip(Output target) {
      super(
          new OutputStream() {
            @Override
            public void write(int value) throws IOException {
              target.room(1).put((byte) value);
            }

            @Override
            public void write(byte[] bytes, int from, int length) throws IOException {
              target.room(length).put(bytes, from, length);
            }
          });
      buf = new byte[1 << 16];
      setLevel(Deflater.NO_COMPRESSION);
    }
  }
}
