package io.sparsefold.data.internal.write;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** Little-endian values on their way to a file, through a buffer. */
final class Output implements Closeable {
  private static final int BUFFER = 1 << 18;

  private final FileChannel channel;
  private final @Nullable DirectIo directIo;
  private ByteBuffer buffer = allocate(BUFFER);
  private long flushed;

  Output(FileChannel channel, @Nullable DirectIo directIo) {
    this.channel = channel;
    this.directIo = directIo;
  }

  /**
   * Temporary space, for what a format wants later than it arrives. It lies beside the target,
   * where there must be room anyway, and is gone when it is closed or the program ends.
   */
  static Output spool(Path target) throws IOException {
    Path file = Files.createTempFile(target.toAbsolutePath().getParent(), ".sparsefold-", ".part");
    FileChannel channel =
        FileChannel.open(
            file,
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
    return new Output(channel, null);
  }

  private static ByteBuffer allocate(int size) {
    return ByteBuffer.allocateDirect(size + 2 * DirectIo.BLOCK)
        .alignedSlice(DirectIo.BLOCK)
        .order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The buffer, with room to put this many bytes. */
  ByteBuffer room(int bytes) throws IOException {
    if (buffer.remaining() < bytes) {
      send(buffer.position() / DirectIo.BLOCK * DirectIo.BLOCK);
      int wanted = directIo != null && flushed >= DirectIo.FROM ? DirectIo.PIECE : 0;
      if (buffer.remaining() < bytes || buffer.capacity() < wanted) {
        buffer = allocate(Math.max(wanted, buffer.position() + bytes)).put(buffer.flip());
      }
    }
    return buffer;
  }

  void put(byte[] bytes) throws IOException {
    room(bytes.length).put(bytes);
  }

  void put(float[] values) throws IOException {
    room(4 * values.length).asFloatBuffer().put(values);
    buffer.position(buffer.position() + 4 * values.length);
  }

  /** The number of bytes put so far. */
  long size() {
    return flushed + buffer.position();
  }

  void flush() throws IOException {
    send(buffer.position());
  }

  private void send(int count) throws IOException {
    ByteBuffer bytes = buffer.slice(0, count);
    if (directIo != null) {
      directIo.offer(flushed, bytes);
    }
    writeAt(flushed + bytes.position(), bytes);
    flushed += count;
    buffer.flip().position(count).compact();
  }

  /** Writes past the buffer, at any position. */
  void writeAt(long position, ByteBuffer bytes) throws IOException {
    for (long at = position; bytes.hasRemaining(); ) {
      at += channel.write(bytes, at);
    }
  }

  /** Reads back what was put. The result is good until the next call. */
  ByteBuffer readAt(long position, int count) throws IOException {
    flush();
    ByteBuffer bytes = room(count).slice(0, count).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      if (channel.read(bytes, position + bytes.position()) < 0) {
        throw new EOFException("a temporary file was cut short");
      }
    }
    return bytes.flip();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
