package io.sparsefold.data.internal.read;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Bytes that can be read at any position. Packed ones are unpacked as reading goes forwards. A
 * reader that keeps turning back, as one of columns does, is served from a copy on disk.
 */
public final class Bytes implements Closeable {
  /** Deflate cannot pack more than this many bytes into one. */
  private static final double BEST_RATIO = 1032;

  private static final int RESTARTS = 3;
  private final IOSupplier<InputStream> opener;
  private final double atMost;
  private @Nullable ReadableByteChannel channel;
  private long at;
  private int starts;

  /** Packed bytes. The opener gives a new stream of them each time. */
  public Bytes(IOSupplier<InputStream> opener, long packedSize) {
    this.opener = opener;
    atMost = BEST_RATIO * (double) packedSize;
  }

  /** Those of a plain file. */
  public Bytes(Path file) throws IOException {
    opener = () -> Files.newInputStream(file);
    atMost = (double) Files.size(file);
    channel = FileChannel.open(file);
  }

  /** All of them, from the start. */
  public InputStream stream() throws IOException {
    return opener.get();
  }

  /** Refuses a header that claims more bytes than there can be. */
  public void requireSize(double claimed) {
    if (claimed > atMost) {
      throw new InputException(
          "it is cut short: its header claims %s, more than it holds; copy or save it again"
              .formatted(Limits.size(claimed)));
    }
  }

  /** Fills the rest of a buffer, and returns it. */
  public ByteBuffer read(long position, ByteBuffer into) throws IOException {
    if (into.remaining() > fill(position, into)) {
      throw new EOFException();
    }
    return into;
  }

  /** Whether nothing follows a position. Packed bytes have their checksum tested on the way. */
  public boolean endsAt(long position) throws IOException {
    return fill(position, ByteBuffer.allocate(1)) == 0;
  }

  private int fill(long position, ByteBuffer into) throws IOException {
    if (channel == null || (position < at && !(channel instanceof FileChannel))) {
      close();
      channel =
          ++starts > RESTARTS
              ? FileChannel.open(TempFiles.copy(opener), READ, DELETE_ON_CLOSE)
              : Channels.newChannel(stream());
      at = 0;
    }
    if (channel instanceof FileChannel file) {
      file.position(position);
    } else {
      IOUtils.skip(channel, position - at);
    }
    int count = IOUtils.read(channel, into);
    at = position + count;
    return count;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(channel);
  }
}
