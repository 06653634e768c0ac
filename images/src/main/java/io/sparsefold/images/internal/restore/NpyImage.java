package io.sparsefold.images.internal.restore;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageLines;
import io.sparsefold.data.internal.images.SampleType;
import io.sparsefold.data.internal.read.Input;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * One image as an npy array: height × width, or height × width × 1 or 3 channels. The values are
 * read as they are, whatever their type, and count as floats.
 */
final class NpyImage implements ImageLines {
  private final Input input;
  private final FileChannel channel;
  private final NpyHeader header;
  private final long start;
  private final int depth;

  private NpyImage(Input input, FileChannel channel) throws IOException {
    this.input = input;
    this.channel = channel;
    this.header = NpyHeader.read(Channels.newInputStream(channel));
    this.start = channel.position();
    long[] shape = header.shape();
    long channels = shape.length == 3 ? shape[2] : 1;
    if (shape.length < 2
        || shape.length > 3
        || (channels != 1 && channels != 3)
        || header.values() == 0) {
      throw new InputException(
          "its shape is %s, but an image is height x width, or height x width x 3"
              .formatted(Arrays.toString(shape)));
    }
    Require.that(
        Math.max(shape[0], shape[1]) <= Limits.WIDTH,
        "a side of an image",
        "at most " + Limits.WIDTH,
        Arrays.toString(shape));
    if ((double) (channel.size() - start) < header.values() * header.type().bytes()) {
      throw new EOFException();
    }
    this.depth = (int) channels;
  }

  static NpyImage open(Path file) {
    Input input = Input.open(file, Listener.SILENT);
    return input.guard(
        () -> {
          FileChannel channel = FileChannel.open(input.file());
          try {
            return new NpyImage(input, channel);
          } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
          }
        });
  }

  @Override
  public int width() {
    return (int) header.shape()[1];
  }

  @Override
  public int height() {
    return (int) header.shape()[0];
  }

  @Override
  public DecodedImage lines(int from, int to) {
    return input.guard(() -> read(from, to - from));
  }

  private DecodedImage read(int from, int count) throws IOException {
    int width = width();
    float[][] channels = new float[depth][Math.multiplyExact(width, count)];
    NpyType type = header.type();
    boolean byColumn = header.fortranOrder();
    int length = byColumn ? count : width * depth;
    float[] run = new float[length];
    ByteBuffer bytes = ByteBuffer.allocate(length * type.bytes()).order(type.order());
    for (int i = 0; i < (byColumn ? width * depth : count); i++) {
      long first = byColumn ? (long) i * height() + from : ((long) from + i) * length;
      for (bytes.clear(); bytes.hasRemaining(); ) {
        if (channel.read(bytes, start + first * type.bytes() + bytes.position()) < 0) {
          throw new EOFException();
        }
      }
      type.next(bytes.flip(), run, 0, length);
      for (int k = 0; k < length; k++) {
        if (byColumn) {
          channels[i / width][k * width + i % width] = run[k];
        } else {
          channels[k % depth][i * width + k / depth] = run[k];
        }
      }
    }
    return new DecodedImage(
        width,
        count,
        List.of(channels),
        null,
        new SampleType('f', type.exceedsFloat32() ? Double.SIZE : Float.SIZE));
  }

  @Override
  public void close() {
    input.guard(
        () -> {
          channel.close();
          input.close();
          return this;
        });
  }
}
