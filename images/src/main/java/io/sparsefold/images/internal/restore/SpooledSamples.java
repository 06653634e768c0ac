package io.sparsefold.images.internal.restore;

import io.sparsefold.data.internal.images.SampleType;
import io.sparsefold.data.internal.read.Bytes;
import java.awt.image.DataBuffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;

/** Samples in a file, which an image writer reads as if they were in memory. They cannot be set. */
final class SpooledSamples extends DataBuffer {
  private static final int PAGE = 1 << 16;

  private final Bytes file;
  private final int bytes;
  private final ByteBuffer page;
  private int loaded = -1;

  /** So many big-endian samples. */
  SpooledSamples(Bytes file, SampleType type, int count) {
    super(
        switch (type.bits()) {
          case 8 -> TYPE_BYTE;
          case 16 -> TYPE_USHORT;
          case 32 -> type.kind() == 'f' ? TYPE_FLOAT : TYPE_INT;
          default -> TYPE_DOUBLE;
        },
        count);
    this.file = file;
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
  public float getElemFloat(int bank, int i) {
    return page.getFloat(load(i));
  }

  @Override
  public void setElem(int bank, int i, int value) {
    throw new UnsupportedOperationException();
  }

  /** Reads a sample's page, unless that is the last one read, and returns its place there. */
  private int load(int sample) {
    if (loaded != sample / PAGE) {
      loaded = sample / PAGE;
      page.clear().limit(Math.min(PAGE, size - loaded * PAGE) * bytes);
      try {
        file.read((long) loaded * page.capacity(), page);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return sample % PAGE * bytes;
  }
}
