package io.sparsefold.spark;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.file.ArchiveReader;
import io.sparsefold.models.internal.file.ModelReader;
import io.sparsefold.models.internal.file.ModelWriter;
import io.sparsefold.models.internal.file.RowsFile;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.internal.ExactCoder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A serialisable wrapper for broadcasting a model, as the bytes of its file. The tasks of an
 * executor share one instance, and so one parsed model and one neighbour index.
 */
final class SerializedModel implements Serializable {
  private static final long serialVersionUID = 1;

  private final byte[] bytes;
  private transient @Nullable Model model;
  private transient @Nullable ExactCoder exactCoder;
  private transient @Nullable Map<Boolean, Encoder> encoders;

  private SerializedModel(byte[] bytes) {
    this.bytes = bytes;
  }

  static SerializedModel of(Model model) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      ModelWriter.write(model, out, true);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    SerializedModel serialized = new SerializedModel(out.toByteArray());
    serialized.model = model;
    return serialized;
  }

  /** Reads and checks a model file, and that of its rows, on any of Hadoop's file systems. */
  static SerializedModel read(Path file, Path rows, Configuration hadoop) {
    ArchiveReader.Opener beside =
        () -> {
          try (InputStream in = rows.getFileSystem(hadoop).open(rows)) {
            return new ArchiveReader(in);
          }
        };
    try (InputStream in = file.getFileSystem(hadoop).open(file)) {
      return of(RowsFile.attach(ModelReader.read(in, file.toString()), beside, rows.toString()));
    } catch (IOException e) {
      throw new InputException(file + ": cannot be read: " + e.getMessage(), e);
    }
  }

  /** Writes a model file, and its training rows either inside it or to a file of their own. */
  void write(Path file, Path rowsFile, boolean keepRows, Configuration hadoop) {
    RowsFile rows = RowsFile.of(model());
    AtomicFile.together(
        () -> {
          if (!keepRows && !rows.isEmpty()) {
            replace(rowsFile, rows::writeTo, hadoop);
          }
          replace(file, out -> ModelWriter.write(model(), out, keepRows), hadoop);
        });
  }

  /** Writes a file beside its target, and renames it into place. */
  private static void replace(Path file, AtomicFile.Content content, Configuration hadoop) {
    try {
      FileSystem files = file.getFileSystem(hadoop);
      if (files instanceof LocalFileSystem local) {
        Files.createDirectories(local.pathToFile(file).toPath().toAbsolutePath().getParent());
        AtomicFile.write(local.pathToFile(file).toPath(), content);
        return;
      }
      Path partial = files.makeQualified(file.suffix("." + UUID.randomUUID() + ".part"));
      try {
        try (OutputStream out = files.create(partial)) {
          content.writeTo(out);
        }
        FileContext.getFileContext(files.getUri(), hadoop)
            .rename(partial, files.makeQualified(file), Options.Rename.OVERWRITE);
      } finally {
        files.delete(partial, false);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  synchronized Model model() {
    if (model == null) {
      model = ModelReader.read(new ByteArrayInputStream(bytes), "the broadcast model");
    }
    return model;
  }

  synchronized ExactCoder exactCoder() {
    if (exactCoder == null) {
      exactCoder = ExactCoder.of(model());
    }
    return exactCoder;
  }

  /** The learned encoder with its guard, or the solver if that is asked for or is all there is. */
  synchronized Encoder encoder(boolean exact) {
    if (encoders == null) {
      encoders = new HashMap<>();
    }
    return encoders.computeIfAbsent(
        exact || !model().hasEncoder(),
        solves ->
            solves
                ? ExactEncoder.builder(model()).listener(LogListener.INSTANCE).build()
                : model().encoder());
  }
}
