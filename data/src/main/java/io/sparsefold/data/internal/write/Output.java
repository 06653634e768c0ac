package io.sparsefold.data.internal.write;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedInputStream;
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

/** Little-endian values on their way to a file, through a buffer. Closing it only flushes. */
final class Output extends OutputStream {
  private final FileChannel channel;
  private final Path file;
  private final List<Closeable> opened = new ArrayList<>();
  private ByteBuffer buffer = allocate(1 << 18);
  private long flushed;

  Output(FileChannel channel, Path file) {
    this.channel = channel;
    this.file = file;
  }

  /** The temporary file that it writes, for a library that wants to open one itself. */
  Path file() {
    return file;
  }

  /**
   * Temporary space, for what a format wants later than it arrives. It lies beside the target,
   * where there must be room anyway, and is gone after {@link #release} or a kill.
   */
  Output spool() throws IOException {
    Path name = Files.createTempFile(file.resolveSibling(""), ".sparsefold-", ".part");
    FileChannel spool = FileChannel.open(name, READ, WRITE, DELETE_ON_CLOSE);
    closeLater(spool);
    return new Output(spool, name);
  }

  void closeLater(Closeable resource) {
    opened.add(resource);
  }

  void release() throws IOException {
    IOUtils.close(opened.toArray(Closeable[]::new));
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

  /** Goes back to the start, to write over what is there. */
  void rewind() throws IOException {
    flush();
    flushed = 0;
  }

  /** Reads a spool from its start. */
  DataInputStream read() throws IOException {
    flush();
    return new DataInputStream(
        new BufferedInputStream(Channels.newInputStream(channel.position(0)), 1 << 16));
  }

  /** A spool of less than 2 GB, as a buffer. */
  ByteBuffer map() throws IOException {
    flush();
    return channel.map(FileChannel.MapMode.READ_ONLY, 0, flushed).order(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public void close() throws IOException {
    flush();
  }
}
