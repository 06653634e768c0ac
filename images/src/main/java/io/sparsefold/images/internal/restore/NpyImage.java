package io.sparsefold.images.internal.restore;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.arrays.DenseArray;
import io.sparsefold.data.internal.arrays.NumpyFiles;
import io.sparsefold.data.internal.arrays.StoredArray;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageLines;
import io.sparsefold.data.internal.images.SampleType;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.RowSink;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/**
 * One image as an npy array: height × width, or height × width × 1 or 3 channels. The values are
 * read as they are, whatever their type, and count as floats.
 */
record NpyImage(Input input, DenseArray array, int height, int width) implements ImageLines {
  /** Reads the header. */
  static ImageLines open(Path file) {
    Input input = Input.open(file, null, Listener.SILENT);
    return input.orClose(() -> of(input, NumpyFiles.array("", input.bytes())));
  }

  private static NpyImage of(Input input, StoredArray stored) {
    List<Long> shape = stored.entry().shape();
    boolean fits =
        shape.toString().matches("\\[[1-9]\\d*, [1-9]\\d*(, [13])?]")
            && Collections.max(shape) <= Limits.WIDTH;
    String allowed = "height x width, or height x width x 3, with sides up to " + Limits.WIDTH;
    Require.that(fits, "the shape of an image", allowed, shape);
    Require.that(stored.isNumeric(), "its values", "real numbers", stored.entry().type());
    return new NpyImage(
        input, (DenseArray) stored, shape.get(0).intValue(), shape.get(1).intValue());
  }

  @Override
  public DecodedImage lines(int from, int to) {
    int depth = (int) (array.size() / height / width);
    float[][] channels = new float[depth][Math.multiplyExact(width, to - from)];
    int[] pixel = {0};
    Consumer<RowSink.Row> spread =
        line -> {
          for (int k = 0; k < line.values().length; k++) {
            channels[k % depth][pixel[0] + k / depth] = line.values()[k];
          }
          pixel[0] += width;
        };
    input.guard(() -> array.read(false, from, to, new RowSink(width * depth, spread)));
    SampleType floats = new SampleType('f', array.type().exceedsFloat32() ? 64 : 32);
    return new DecodedImage(width, to - from, List.of(channels), null, floats);
  }

  @Override
  public void close() {
    input.close();
  }
}
