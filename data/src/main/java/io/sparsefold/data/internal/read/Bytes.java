package io.sparsefold.data.internal.read;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Bytes that can be read at any position. */
public interface Bytes extends Closeable {

  /** Fills the rest of a buffer, or throws {@link EOFException}. */
  void read(long position, ByteBuffer into) throws IOException;

  /** A size that there is certainly no more than, against which a header's claim is checked. */
  double atMost() throws IOException;

  /** Whether nothing follows a position. Packed bytes have their checksum tested on the way. */
  default boolean endsAt(long position) throws IOException {
    try {
      read(position, ByteBuffer.allocate(1));
      return false;
    } catch (End e) {
      return true;
    }
  }

  /** The orderly end of the bytes, unlike the end of a packed stream that was cut short. */
  final class End extends EOFException {}

  /** The bytes of a plain file. */
  static Bytes of(Path file) throws IOException {
    FileChannel channel = FileChannel.open(file);
    return new Bytes() {
      @Override
      public void read(long position, ByteBuffer into) throws IOException {
        for (long at = position; into.hasRemaining(); ) {
          int count = channel.read(into, at);
          if (count < 0) {
            throw new End();
          }
          at += count;
        }
      }

      @Override
      public double atMost() throws IOException {
        return (double) channel.size();
      }

      @Override
      public void close() throws IOException {
        channel.close();
      }
    };
  }
}
