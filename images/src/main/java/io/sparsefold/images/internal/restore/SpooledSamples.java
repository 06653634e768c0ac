package io.sparsefold.images.internal.restore;

import io.sparsefold.data.internal.images.SampleType;
import java.awt.image.DataBuffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Samples in a file, which an image writer reads as if they were in memory. They cannot be set. */
final class SpooledSamples extends DataBuffer {
  private static final int PAGE = 1 << 16;

  private final FileChannel channel;
  private final int bytes;
  private final ByteBuffer page;
  private int loaded = -1;

  /** So many big-endian samples. */
  SpooledSamples(FileChannel channel, SampleType type, int count) {
    super(
        switch (type.bits()) {
          case 8 -> TYPE_BYTE;
          case 16 -> TYPE_USHORT;
          case 32 -> type.kind() == 'f' ? TYPE_FLOAT : TYPE_INT;
          default -> TYPE_DOUBLE;
        },
        count);
    this.channel = channel;
    this.bytes = type.bits() / Byte.SIZE;
    this.page = ByteBuffer.allocate(PAGE * bytes);
  }

  @Override
  public int getElem(int bank, int i) {
    int at = load(i);
    return bytes == 1
        ? Byte.toUnsignedInt(page.get(at))
        : bytes == 2 ? page.getChar(at) : page.getInt(at);
  }

  @Override
  public double getElemDouble(int bank, int i) {
    return page.getDouble(load(i));
  }

  @Override
  public double getElemDouble(int i) {
    return getElemDouble(0, i);
  }

  @Override
  public float getElemFloat(int bank, int i) {
    return page.getFloat(load(i));
  }

  @Override
  public float getElemFloat(int i) {
    return getElemFloat(0, i);
  }

  @Override
  public void setElem(int bank, int i, int value) {
    throw new UnsupportedOperationException();
  }

  /** Reads a sample's page, unless that is the last one read, and returns its place there. */
  private int load(int sample) {
    if (loaded != sample / PAGE) {
      loaded = sample / PAGE;
      long start = (long) loaded * page.capacity();
      page.clear();
      try {
        int read = 1;
        while (read > 0) {
          read = channel.read(page, start + page.position());
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      page.flip();
    }
    return sample % PAGE * bytes;
  }
}
