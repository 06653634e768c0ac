package io.sparsefold.data.internal.read;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A packed stream, read by position. Reading forwards unpacks as it goes. A reader that keeps
 * turning back, as one of columns does, is served from a copy on disk.
 */
final class UnpackedBytes implements Bytes {
  /** Deflate cannot pack more than this many bytes into one. */
  private static final int BEST_RATIO = 1032;

  private static final int RESTARTS = 3;

  private final Opener opener;
  private final long packedSize;
  private byte[] buffer = {};
  private @Nullable InputStream stream;
  private long at;
  private int starts;
  private @Nullable Path copy;
  private @Nullable Bytes copied;

  UnpackedBytes(Opener opener, long packedSize) {
    this.opener = opener;
    this.packedSize = packedSize;
  }

  @Override
  public void read(long position, ByteBuffer into) throws IOException {
    if (copied == null && position < at && starts >= RESTARTS) {
      try (InputStream whole = opener.open()) {
        copy = TempFiles.copy(whole);
        copied = Bytes.of(copy);
      }
    }
    if (copied != null) {
      copied.read(position, into);
      return;
    }
    InputStream in = stream == null || position < at ? restart() : stream;
    while (into.hasRemaining()) {
      boolean skipping = at < position;
      long wanted = skipping ? position - at : into.remaining();
      int count = in.read(buffer, 0, (int) Math.min(buffer.length, wanted));
      if (count < 0) {
        throw new End();
      }
      into.put(buffer, 0, skipping ? 0 : count);
      at += count;
    }
  }

  private InputStream restart() throws IOException {
    if (stream != null) {
      stream.close();
    }
    buffer = new byte[1 << 16];
    starts++;
    at = 0;
    stream = opener.open();
    return stream;
  }

  @Override
  public double atMost() {
    return (double) BEST_RATIO * (double) packedSize;
  }

  @Override
  public void close() throws IOException {
    if (stream != null) {
      stream.close();
    }
    if (copied != null && copy != null) {
      copied.close();
      Files.deleteIfExists(copy);
    }
  }
}
