package io.sparsefold.data.internal.write;

import com.sun.nio.file.ExtendedOpenOption;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * Writes the bulk of a large file past the operating system's cache. The file is forced to disk
 * before it is renamed anyway, and copying dense codes into the cache first costs more than
 * computing them. Where the system has no direct writes, this does nothing.
 */
final class DirectIo implements Closeable {
  /** Direct writes start and end on multiples of this, in the file and in memory. */
  static final int BLOCK = 4096;

  /** Smaller files stay in the cache, for whoever reads them next. */
  static final long FROM = 16 << 20;

  /** Each write waits for the disk, so it should be this large. */
  static final int PIECE = 4 << 20;

  private final Path file;
  private @Nullable FileChannel channel;
  private boolean refused;

  DirectIo(Path file) {
    this.file = file;
  }

  /** Writes as much of a buffer as it can. The caller writes the rest, and meets any real fault. */
  void offer(long position, ByteBuffer bytes) {
    if (refused || position < FROM || (position | bytes.remaining()) % BLOCK != 0) {
      return;
    }
    try {
      if (channel == null) {
        channel = FileChannel.open(file, StandardOpenOption.WRITE, ExtendedOpenOption.DIRECT);
      }
      channel.write(bytes, position);
    } catch (IOException | UnsupportedOperationException e) {
      refused = true;
    }
  }

  @Override
  public void close() throws IOException {
    if (channel != null) {
      channel.close();
    }
  }
}
