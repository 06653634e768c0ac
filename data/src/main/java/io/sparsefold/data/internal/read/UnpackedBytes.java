package io.sparsefold.data.internal.read;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A packed stream, read by position. Reading forwards unpacks as it goes. A reader that keeps
 * turning back, as one of columns does, is served from a copy on disk.
 */
public final class UnpackedBytes implements Bytes {
  /** Deflate cannot pack more than this many bytes into one. */
  private static final int BEST_RATIO = 1032;

  private static final int RESTARTS = 3;

  private final IOSupplier<InputStream> opener;
  private final long packedSize;
  private @Nullable InputStream stream;
  private long at;
  private int starts;
  private @Nullable Path copy;
  private @Nullable Bytes copied;

  /** The opener gives a new deflated stream each time. */
  public UnpackedBytes(IOSupplier<InputStream> opener, long packedSize) {
    this.opener = opener;
    this.packedSize = packedSize;
  }

  @Override
  public void read(long position, ByteBuffer into) throws IOException {
    if (copied == null && position < at && starts >= RESTARTS) {
      copy = TempFiles.copy(opener);
      copied = Bytes.of(copy);
    }
    if (copied != null) {
      copied.read(position, into);
      return;
    }
    if (stream == null || position < at) {
      IOUtils.close(stream);
      stream = opener.get();
      starts++;
      at = 0;
    }
    at += IOUtils.skip(stream, position - at);
    byte[] buffer = new byte[Math.min(1 << 16, into.remaining())];
    while (into.hasRemaining()) {
      int count = stream.read(buffer, 0, Math.min(buffer.length, into.remaining()));
      if (count < 0) {
        throw new End();
      }
      into.put(buffer, 0, count);
      at += count;
    }
  }

  @Override
  public double atMost() {
    return (double) BEST_RATIO * (double) packedSize;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(stream, copied);
    if (copy != null) {
      Files.deleteIfExists(copy);
    }
  }
}
