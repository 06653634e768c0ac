package io.sparsefold.data.internal.read;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.PartFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;

/** Temporary copies of streams, for data that must be read twice or out of order. */
public final class TempFiles {
  /** The most that is ever unpacked to disk. */
  private static final long LIMIT = 64L << 30;

  private static final int LARGE = 4 << 20;

  private TempFiles() {}

  /** Copies a stream to a file that its caller deletes, or else as {@link PartFiles} does. */
  static Path copy(IOSupplier<InputStream> source) {
    Path file = Uncheck.get(PartFiles::temporary);
    long room = room(file);
    try (InputStream in = source.get();
        OutputStream out = Files.newOutputStream(file)) {
      requireRoom(IOUtils.copyLarge(in, out, 0, room + 1, new byte[1 << 16]), room, file);
      return file;
    } catch (IOException | InputException e) {
      file.toFile().delete();
      throw e instanceof IOException failed ? new UncheckedIOException(failed) : (InputException) e;
    }
  }

  /**
   * Room for a library's array. A large one is a mapped file without a name, and not in the heap.
   */
  public static ByteBuffer buffer(int bytes) {
    if (bytes < LARGE) {
      return ByteBuffer.allocate(bytes);
    }
    Path file = Uncheck.get(PartFiles::temporary);
    try (FileChannel channel = FileChannel.open(file, READ, WRITE, DELETE_ON_CLOSE)) {
      requireRoom(bytes, room(file), file);
      return channel.map(FileChannel.MapMode.READ_WRITE, 0, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static long room(Path file) {
    return Math.min(LIMIT, file.resolveSibling("").toFile().getUsableSpace() / 10 * 9);
  }

  private static void requireRoom(long bytes, long room, Path file) {
    if (bytes > room) {
      throw new InputException(
          "it needs more than %s of temporary space in %s; make room there, or give it as a plain, unpacked file"
              .formatted(Limits.size((double) room), file.getParent()));
    }
  }
}
