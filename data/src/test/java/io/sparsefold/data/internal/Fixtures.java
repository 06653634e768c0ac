package io.sparsefold.data.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.internal.read.ReadOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Files built from the formats' specifications, in one folder, and what is said on reading them.
 */
final class Fixtures implements Listener {
  final List<String> said = new ArrayList<>();
  private final Path folder;

  Fixtures(Path folder) {
    this.folder = folder;
  }

  @Override
  public void notice(String message) {
    said.add(message);
  }

  @Override
  public void warning(String message) {
    said.add(message);
  }

  String file(String name, byte[] bytes) {
    try {
      return Files.write(folder.resolve(name), bytes).toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String file(String name, String text) {
    return file(name, text.getBytes(UTF_8));
  }

  Dataset open(ReadOptions options, String... specs) {
    Dataset data = FileDataset.of(List.of(specs), options, null, this);
    data.columns();
    return data;
  }

  float[][] rows(String spec) {
    return rows(new ReadOptions(), spec);
  }

  float[][] rows(ReadOptions options, String... specs) {
    try (Dataset source = open(options, specs)) {
      return source.read().rows().toDense().array();
    }
  }

  /** A file that pandas, SciPy or h5py wrote: see make.py beside it. */
  static byte[] resource(String name) {
    try (var in = Fixtures.class.getResourceAsStream("/peers/" + name)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static byte[] npy(String type, boolean fortran, String shape, byte[] values) {
    String header =
        "{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n"
            .formatted(type, fortran ? "True" : "False", shape);
    return ByteBuffer.allocate(10 + header.length() + values.length)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put("\u0093NUMPY\1\0".getBytes(ISO_8859_1))
        .putShort((short) header.length())
        .put(header.getBytes(ISO_8859_1))
        .put(values)
        .array();
  }

  static byte[] floats(float... values) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(values);
    return bytes.array();
  }

  static byte[] gzip(byte[] bytes) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }

  static byte[] npz(Map<String, byte[]> arrays) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(packed)) {
      for (var array : new TreeMap<>(arrays).entrySet()) {
        zip.putNextEntry(new ZipEntry(array.getKey() + ".npy"));
        zip.write(array.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }

  /** The matrix in every file under {@code peers}. */
  static float[][] peerMatrix() {
    return new float[][] {{1.5f, 0, 0, -2}, {0, 0, 0, 0}, {0, 3, 0.25f, 0}, {4, 0, 0, 5}};
  }

  /** Reads the labels of a {@code FILE[:name]}. */
  static Labels labels(String spec) {
    DataSpec parsed = DataSpec.parse(spec);
    try (OpenFile file = OpenFile.of(parsed, new ReadOptions(), Listener.SILENT)) {
      return Labels.of(file.labels(parsed.name(), new ReadOptions()));
    }
  }
}
