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

/** Little-endian values on their way to a file, through a buffer that stays in the cache. */
final class Output implements Closeable {
  private static final int BUFFER = 1 << 18;

  private final FileChannel channel;
  private ByteBuffer buffer = allocate(BUFFER);
  private long flushed;

  Output(FileChannel channel) {
    this.channel = channel;
  }

  /**
   * Temporary space, for what a format wants later than it arrives. It lies beside the target,
   * where there must be room anyway, and is gone when it is closed or the program ends.
   */
  static Output spool(Path target) throws IOException {
    Path file = Files.createTempFile(target.toAbsolutePath().getParent(), ".sparsefold-", ".part");
    return new Output(
        FileChannel.open(
            file,
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE));
  }

  private static ByteBuffer allocate(int size) {
    return ByteBuffer.allocateDirect(size).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The buffer, with room to put this many bytes. */
  ByteBuffer room(int bytes) throws IOException {
    if (buffer.remaining() < bytes) {
      flush();
      buffer = buffer.capacity() < bytes ? allocate(bytes) : buffer;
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
    int count = buffer.position();
    writeAt(flushed, buffer.flip());
    flushed += count;
    buffer.clear();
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
