package io.sparsefold.data.internal.write;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.IOUtils;

/** Little-endian values on their way to a file, through a buffer. Closing it does nothing. */
final class Output extends OutputStream {
  /** What is to be closed when the output is finished or abandoned. */
  final List<Closeable> opened = new ArrayList<>();

  final FileChannel channel;
  final Path file;
  private ByteBuffer buffer = ByteBuffer.allocate(0);
  private long flushed;

  Output(FileChannel channel, Path file) {
    this.channel = channel;
    this.file = file;
  }

  /**
   * Temporary space, for what a format wants later than it arrives. It lies beside the target,
   * where there must be room anyway, and is gone once closed or after a kill.
   */
  Output spool() throws IOException {
    Path name = Files.createTempFile(file.resolveSibling(""), ".sparsefold-", ".part");
    Output spool = new Output(FileChannel.open(name, READ, WRITE, DELETE_ON_CLOSE), name);
    opened.add(spool.channel);
    return spool;
  }

  /** The buffer, with room to put this many bytes. */
  ByteBuffer room(int bytes) throws IOException {
    if (buffer.remaining() < bytes) {
      flush();
    }
    if (buffer.capacity() < bytes) {
      buffer = ByteBuffer.allocateDirect(Math.max(bytes, 1 << 18)).order(ByteOrder.LITTLE_ENDIAN);
    }
    return buffer;
  }

  @Override
  public void write(int value) throws IOException {
    room(1).put((byte) value);
  }

  @Override
  public void write(byte[] bytes, int from, int length) throws IOException {
    room(length).put(bytes, from, length);
  }

  void write(float[] values) throws IOException {
    room(4 * values.length).asFloatBuffer().put(values);
    buffer.position(buffer.position() + 4 * values.length);
  }

  /** The number of bytes written so far. */
  long size() {
    return flushed + buffer.position();
  }

  @Override
  public void flush() throws IOException {
    for (buffer.flip(); buffer.hasRemaining(); ) {
      flushed += channel.write(buffer, flushed);
    }
    buffer.clear();
  }

  /** Reads a spool from its start. */
  DataInputStream read() throws IOException {
    flush();
    return new DataInputStream(IOUtils.buffer(Channels.newInputStream(channel), 1 << 16));
  }
}
