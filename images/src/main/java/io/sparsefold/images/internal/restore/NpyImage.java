package io.sparsefold.images.internal.restore;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageLines;
import io.sparsefold.data.internal.images.SampleType;
import io.sparsefold.data.internal.read.Bytes;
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
 *
 * @param start where they start in the file
 */
record NpyImage(Input input, Bytes bytes, NpyHeader header, long start, int height, int width)
    implements ImageLines {
  static NpyImage open(Path file) {
    Input input = Input.open(file, null, Listener.SILENT);
    return input.guard(
        () -> {
          try (FileChannel channel = FileChannel.open(input.file())) {
            NpyHeader header = NpyHeader.read(Channels.newInputStream(channel));
            long[] shape = header.shape();
            String sizes = Arrays.toString(shape);
            boolean fits =
                sizes.matches("\\[[1-9]\\d*, [1-9]\\d*(, [13])?]")
                    && Math.max(shape[0], shape[1]) <= Limits.WIDTH;
            String allowed =
                "height x width, or height x width x 3, with sides up to " + Limits.WIDTH;
            Require.that(fits, "the shape of an image", allowed, sizes);
            long start = channel.position();
            if ((double) (channel.size() - start) < header.values() * header.type().bytes()) {
              throw new EOFException();
            }
            return new NpyImage(
                input, input.bytes(), header, start, (int) shape[0], (int) shape[1]);
          }
        });
  }

  @Override
  public DecodedImage lines(int from, int to) {
    return input.guard(() -> read(from, to - from));
  }

  private DecodedImage read(int from, int count) throws IOException {
    int depth = (int) (header.values() / height / width);
    float[][] channels = new float[depth][Math.multiplyExact(width, count)];
    NpyType type = header.type();
    boolean byColumn = header.fortranOrder();
    int length = byColumn ? count : width * depth;
    float[] run = new float[length];
    ByteBuffer buffer = ByteBuffer.allocate(length * type.bytes()).order(type.order());
    for (int i = 0; i < (byColumn ? width * depth : count); i++) {
      long first = byColumn ? (long) i * height + from : ((long) from + i) * length;
      bytes.read(start + first * type.bytes(), buffer.clear());
      type.next(buffer.flip(), run, 0, length);
      for (int k = 0; k < length; k++) {
        int pixel = byColumn ? k * width + i % width : i * width + k / depth;
        channels[byColumn ? i / width : k % depth][pixel] = run[k];
      }
    }
    SampleType floats = new SampleType('f', type.exceedsFloat32() ? Double.SIZE : Float.SIZE);
    return new DecodedImage(width, count, List.of(channels), null, floats);
  }

  @Override
  public void close() {
    input.close();
  }
}
