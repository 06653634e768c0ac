package io.sparsefold.data.internal.images;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Input;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** One image as an npy array: height × width, or height × width × 1 or 3 channels. */
public final class NpyImage {
  private NpyImage() {}

  /** Whether a file is named as one. */
  public static boolean isNamed(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".npy");
  }

  /** Reads the values as they are, whatever their type. They count as floats. */
  public static DecodedImage read(Path file) {
    Input input = Input.open(file, Listener.SILENT);
    return input.guard(
        () -> {
          try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            return read(in);
          }
        });
  }

  private static DecodedImage read(InputStream in) throws IOException {
    NpyHeader header = NpyHeader.read(in);
    long[] shape = header.shape();
    long depth = shape.length == 3 ? shape[2] : 1;
    if (shape.length < 2
        || shape.length > 3
        || (depth != 1 && depth != 3)
        || header.values() == 0) {
      throw new InputException(
          "its shape is %s, but an image is height x width, or height x width x 3"
              .formatted(Arrays.toString(shape)));
    }
    Require.that(
        header.values() / depth < Integer.MAX_VALUE - 8,
        "an image",
        "under 2^31 pixels",
        Arrays.toString(shape));
    Limits.requireHeap(4 * header.values(), "the image", "cut it into parts");
    int height = (int) shape[0];
    int width = (int) shape[1];
    float[][] channels = new float[(int) depth][width * height];
    NpyType type = header.type();
    boolean byColumn = header.fortranOrder();
    int length = byColumn ? height : Math.multiplyExact(width, channels.length);
    float[] line = new float[length];
    for (int i = 0; i < (byColumn ? width * channels.length : height); i++) {
      byte[] bytes = in.readNBytes(Math.multiplyExact(length, type.bytes()));
      if (bytes.length < length * type.bytes()) {
        throw new InputException("it is cut short; save it again");
      }
      type.next(ByteBuffer.wrap(bytes).order(type.order()), line, 0, length);
      for (int k = 0; k < length; k++) {
        if (byColumn) {
          channels[i / width][k * width + i % width] = line[k];
        } else {
          channels[k % channels.length][i * width + k / channels.length] = line[k];
        }
      }
    }
    return new DecodedImage(width, height, List.of(channels), null, Float.SIZE);
  }

  /** Writes the channels as float32, without clipping. */
  static void write(DecodedImage image, OutputStream out) throws IOException {
    int depth = image.channels().size();
    long[] shape = {image.height(), image.width(), depth};
    out.write(NpyHeader.of(NpyType.FLOAT32, Arrays.copyOf(shape, depth > 1 ? 3 : 2)).bytes());
    ByteBuffer line =
        ByteBuffer.allocate(Float.BYTES * image.width() * depth).order(NpyType.FLOAT32.order());
    for (int y = 0; y < image.height(); y++) {
      line.clear();
      for (int x = 0; x < image.width(); x++) {
        for (float[] channel : image.channels()) {
          line.putFloat(channel[y * image.width() + x]);
        }
      }
      out.write(line.array());
    }
  }
}
