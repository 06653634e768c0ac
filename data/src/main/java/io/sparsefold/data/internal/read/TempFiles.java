package io.sparsefold.data.internal.read;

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
import java.nio.file.StandardOpenOption;

/** Temporary copies of streams, for data that must be read twice or out of order. */
public final class TempFiles {
  /** The most that is ever unpacked to disk. */
  private static final long LIMIT = 64L << 30;

  private static final int LARGE = 4 << 20;

  private TempFiles() {}

  /** An empty file that its caller deletes, or else as {@link PartFiles#temporary} says. */
  public static Path create() throws IOException {
    return PartFiles.temporary();
  }

  /** Copies a stream to a file that its caller deletes, or else the end of the program. */
  static Path copy(InputStream in) throws IOException {
    Path file = create();
    long room = room(file);
    try (OutputStream out = Files.newOutputStream(file)) {
      byte[] buffer = new byte[1 << 16];
      long size = 0;
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        size += count;
        if (size > room) {
          throw new InputException(
              "it needs more than %s of temporary space in %s; give it as a plain, unpacked file"
                  .formatted(Limits.size((double) room), file.getParent()));
        }
        out.write(buffer, 0, count);
      }
      return file;
    } catch (IOException | InputException e) {
      Files.deleteIfExists(file);
      throw e;
    }
  }

  /**
   * Room for a library's array. A large one is a mapped file without a name, and not in the heap.
   */
  public static ByteBuffer buffer(int bytes) {
    if (bytes < LARGE) {
      return ByteBuffer.allocate(bytes);
    }
    try {
      Path file = create();
      try (FileChannel channel =
          FileChannel.open(
              file,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE)) {
        if (bytes > room(file)) {
          throw new InputException(
              "it needs %s of temporary space in %s; make room there"
                  .formatted(Limits.size(bytes), file.getParent()));
        }
        return channel.map(FileChannel.MapMode.READ_WRITE, 0, bytes);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static long room(Path file) {
    return Math.min(LIMIT, file.resolveSibling("").toFile().getUsableSpace() / 10 * 9);
  }
}
