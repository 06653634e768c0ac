package io.sparsefold.models.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonWriter;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.npy.Npy;
import java.io.IOException;
import java.io.OutputStream;
import java.time.LocalDateTime;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes a zip of a manifest and named arrays. The same content gives the same bytes. */
public final class ArchiveWriter implements AutoCloseable {
  private final ZipOutputStream zip;

  /** Starts an archive on a stream, which closing the archive closes. */
  public ArchiveWriter(OutputStream out) {
    zip = new ZipOutputStream(out);
    zip.setLevel(Deflater.NO_COMPRESSION); // Floats shrink little, and unpacking slows the start.
  }

  /** Adds the manifest. */
  public void manifest(JsonObject manifest) throws IOException {
    entry("manifest.json")
        .write(JsonWriter.indent("  ").string().value(manifest).done().getBytes(UTF_8));
  }

  /** Adds a vector. */
  public void vector(String name, float[] vector) throws IOException {
    Npy.write(entry(name + ".npy"), vector);
  }

  /** Adds a dense matrix as one array, or a sparse one as the four arrays of SciPy's CSR. */
  public void matrix(String name, Matrix matrix) throws IOException {
    if (!(matrix instanceof SparseMatrix sparse)) {
      Npy.write(entry(name + ".npy"), matrix);
      return;
    }
    int[] starts = new int[sparse.rows() + 1];
    int[] indices = new int[Math.toIntExact(sparse.nonzeros())];
    float[] values = new float[indices.length];
    for (int i = 0; i < sparse.rows(); i++) {
      SparseVector row = sparse.row(i);
      System.arraycopy(row.indices(), 0, indices, starts[i], row.nonzeros());
      System.arraycopy(row.values(), 0, values, starts[i], row.nonzeros());
      starts[i + 1] = starts[i] + row.nonzeros();
    }
    Npy.write(entry(name + "_shape.npy"), new int[] {sparse.rows(), sparse.columns()});
    Npy.write(entry(name + "_indptr.npy"), starts);
    Npy.write(entry(name + "_indices.npy"), indices);
    vector(name + "_data", values);
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  private OutputStream entry(String name) throws IOException {
    ZipEntry entry = new ZipEntry(name);
    entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
    zip.putNextEntry(entry);
    return zip;
  }
}
