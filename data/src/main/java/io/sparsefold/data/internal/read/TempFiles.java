package io.sparsefold.data.internal.read;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.PartFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Temporary copies of streams, for data that must be read twice or out of order. */
public final class TempFiles {
  /** The most that is ever unpacked to disk. */
  private static final long LIMIT = 64L << 30;

  private TempFiles() {}

  /** An empty file that its caller deletes, or else as {@link PartFiles#temporary} says. */
  public static Path create() throws IOException {
    return PartFiles.temporary();
  }

  /** Copies a stream to a file that its caller deletes, or else the end of the program. */
  static Path copy(InputStream in) throws IOException {
    Path file = create();
    long room = Math.min(LIMIT, file.toFile().getUsableSpace() / 10 * 9);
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
}
