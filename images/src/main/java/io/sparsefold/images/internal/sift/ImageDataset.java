package io.sparsefold.images.internal.sift;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageDecoder;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Image files, each of which is read and described only when it is needed. */
public record ImageDataset(List<Path> files) {
  /** The width of a patch's descriptor. */
  public static final int WIDTH = DenseSift.WIDTH;

  /**
   * The images as one coder sees them.
   *
   * @param rows one for each image
   * @param seconds the processor time of coding all patches, with any search for neighbours
   */
  public record Pooled(DenseMatrix rows, double seconds) {}

  /** At most so many descriptors, an equal number from each image, in random order. */
  public DenseMatrix sample(int count, long seed, ExecutionContext context) {
    SplittableRandom random = new SplittableRandom(seed);
    long[] seeds = random.longs(files.size()).toArray();
    int[] chosen = Shuffle.sample(files.size(), count, random);
    int each = (int) Math.ceil(count / (double) chosen.length);
    AtomicLong done = new AtomicLong();
    IntFunction<float[][]> draw =
        i -> {
          DenseSift sift = new DenseSift(ImageDecoder.read(files.get(chosen[i])).grey());
          int[] patches = Shuffle.sample(sift.patches(), each, new SplittableRandom(seeds[i]));
          context.progress("sampling patches", done.incrementAndGet(), chosen.length);
          return sift.describe(patches).array();
        };
    Stream<float[]> drawn = context.map(chosen.length, draw).stream().flatMap(Arrays::stream);
    DenseMatrix all = DenseMatrix.of(drawn.toArray(float[][]::new), WIDTH);
    return all.select(Shuffle.order(all.rows(), random)).slice(0, Math.min(count, all.rows()));
  }

  /** The width of a pooled row. */
  public static int pooledWidth(Model model, boolean colours) {
    return SpatialPyramid.REGIONS * model.atoms() + (colours ? ColourHistogram.WIDTH : 0);
  }

  /**
   * Codes every patch of every image with each coder in turn, and pools the codes.
   *
   * @param colours whether a row ends with its image's {@link ColourHistogram}
   */
  public List<Pooled> pool(
      Model model, List<Coder> coders, boolean colours, ExecutionContext context) {
    int width = pooledWidth(model, colours);
    Limits.requireHeap(
        4.0 * width * files.size() * coders.size(),
        "pooling %d atoms over %d images".formatted(model.atoms(), files.size()),
        "lower `atoms`");

    float[][][] rows = new float[coders.size()][files.size()][];
    long[][] nanoseconds = new long[coders.size()][files.size()];
    ExecutionContext alone = new ExecutionContext(1, context.quiet().listener());
    AtomicLong done = new AtomicLong();
    context.forEach(
        files.size(),
        1,
        i -> {
          DecodedImage image = ImageDecoder.read(files.get(i));
          DenseSift sift = new DenseSift(image.grey());
          float[] histogram = colours ? ColourHistogram.of(image) : new float[0];
          Matrix patches = model.preprocessing().apply(sift.describe(), alone);
          for (int c = 0; c < coders.size(); c++) {
            long start = processorTime();
            SparseMatrix codes = coders.get(c).code(patches, alone);
            nanoseconds[c][i] = processorTime() - start;
            rows[c][i] = Arrays.copyOf(SpatialPyramid.pool(codes, sift::left, sift::top), width);
            System.arraycopy(histogram, 0, rows[c][i], width - histogram.length, histogram.length);
          }
          context.progress("coding images", done.incrementAndGet(), files.size());
        });
    return IntStream.range(0, coders.size())
        .mapToObj(
            c -> new Pooled(DenseMatrix.of(rows[c]), Arrays.stream(nanoseconds[c]).sum() / 1e9))
        .toList();
  }

  /** The nanoseconds that this thread has run. */
  private static long processorTime() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }
}
