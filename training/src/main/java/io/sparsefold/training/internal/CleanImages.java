package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.OverlapLoss;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.training.internal.CleanExamples.Pairs;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Whole images, which give crops as groups of overlapping patches. */
record CleanImages(List<Plane> tiles, int side, Corruption corruption) {
  // Images are cut into tiles, of which a uniform sample is held: about 150 MB at most.
  private static final int MAX_TILE = 192;
  private static final int MAX_TILES = 1024;

  /** The patches along a crop's side. */
  private static final int ACROSS = 12;

  /** By default an epoch covers the images this often, but has at most MAX_EPOCH_CROPS crops. */
  private static final int COVERINGS = 20;

  private static final int MAX_EPOCH_CROPS = 6144;
  private static final int VALIDATION_CROPS = 128;

  /** The examples in some images, whose loss is on the reassembled picture. */
  static CleanExamples of(
      Model teacher, Plane.Source images, TrainerConfig config, ExecutionContext context) {
    if (!teacher.preprocessing().steps().equals(List.of(new CenterRow()))) {
      throw new InputException(
          "the patches of an image are restored less their means, and otherwise as they are: teach"
              + " with `center=rows` and `normalize=none`, and no other preprocessing");
    }
    List<Plane> kept = sample(images, config.seed, context);
    List<Plane> tiles =
        IntStream.of(Shuffle.order(kept.size(), new SplittableRandom(config.seed)))
            .mapToObj(kept::get)
            .toList();
    int side = teacher.patch();
    int stride = Denoising.stride(side);
    long pixels = tiles.stream().mapToLong(tile -> tile.pixels().length).sum();
    double covering = (double) pixels / (ACROSS * ACROSS * stride * stride);
    double crops =
        config.augmentation != null
            ? (1 + config.augmentation) * covering
            : Math.min(MAX_EPOCH_CROPS, COVERINGS * covering);
    // A single tile also serves for validation, under other noise.
    int held = (int) Math.max(1, config.validation * tiles.size());
    List<Plane> training = tiles.size() == 1 ? tiles : tiles.subList(held, tiles.size());
    Corruption corruption = Objects.requireNonNull(config.corruption);
    return new CleanExamples(
        new OverlapLoss(side, stride, ACROSS),
        Denoising.logWindow(side),
        (long) Math.ceil(crops),
        new CleanImages(training, side, corruption)::crops,
        new CleanImages(tiles.subList(0, held), side, corruption)
            .crops(Math.min(VALIDATION_CROPS, 8 * held), config.random(-1, 0, 0)),
        Provenances.hash(
            tiles.stream()
                .<Matrix>map(tile -> DenseMatrix.of(new float[][] {tile.pixels()}))
                .toList()),
        (int) (pixels / side / side));
  }

  /** A uniform sample of the tiles of some images. */
  private static List<Plane> sample(Plane.Source images, long seed, ExecutionContext context) {
    List<Plane> kept = new ArrayList<>();
    SplittableRandom random = new SplittableRandom(seed);
    long[] seen = {0};
    images.forEachImage(
        image -> {
          context.stopIfCancelled();
          int across = (image.width() + MAX_TILE - 1) / MAX_TILE;
          int down = (image.height() + MAX_TILE - 1) / MAX_TILE;
          int width = image.width() / across;
          int height = image.height() / down;
          for (int i = 0; i < across * down; i++) {
            Plane tile = image.crop(i % across * width, i / across * height, width, height);
            if (!Float.isFinite(Kernels.largestMagnitude(tile.pixels(), width * height))) {
              throw new InputException("an image has a pixel that is not a finite number");
            }
            long place = random.nextLong(++seen[0]);
            if (kept.size() < MAX_TILES) {
              kept.add(tile);
            } else if (place < MAX_TILES) {
              kept.set((int) place, tile);
            }
          }
        });
    if (seen[0] > MAX_TILES) {
      context.notice("training on %s of the images' %s tiles".formatted(MAX_TILES, seen[0]));
    }
    return kept;
  }

  private Pairs crops(int count, SplittableRandom random) {
    int stride = Denoising.stride(side);
    int rows = count * ACROSS * ACROSS;
    Pairs pairs = new Pairs(new float[rows][side * side], new float[rows][side * side]);
    for (int row = 0; row < rows; ) {
      Plane clean =
          crop(tiles.get(random.nextInt(tiles.size())), side + (ACROSS - 1) * stride, random);
      Plane corrupted =
          new Plane(clean.width(), clean.height(), corruption.apply(clean.pixels(), random));
      if (corruption.drop() > 0) {
        corrupted = corrupted.interpolated();
      }
      for (int patch = 0; patch < ACROSS * ACROSS; patch++, row++) {
        int x = patch % ACROSS * stride;
        int y = patch / ACROSS * stride;
        corrupted.copyPatch(x, y, side, pairs.corrupted()[row]);
        clean.copyPatch(x, y, side, pairs.clean()[row]);
        float mean = Plane.center(pairs.corrupted()[row]);
        for (int i = 0; i < side * side; i++) {
          pairs.clean()[row][i] -= mean;
        }
      }
    }
    return pairs;
  }

  /** A crop at a random place, turned and mirrored at random. */
  private static Plane crop(Plane tile, int size, SplittableRandom random) {
    float[] upright = new float[size * size];
    int left = random.nextInt(Math.max(1, tile.width() - size + 1));
    tile.copyPatch(left, random.nextInt(Math.max(1, tile.height() - size + 1)), size, upright);
    boolean flipsRows = random.nextBoolean();
    boolean flipsColumns = random.nextBoolean();
    boolean transposes = random.nextBoolean();
    float[] turned = new float[upright.length];
    for (int i = 0; i < turned.length; i++) {
      int row = flipsRows ? size - 1 - i / size : i / size;
      int column = flipsColumns ? size - 1 - i % size : i % size;
      turned[i] = upright[transposes ? column * size + row : row * size + column];
    }
    return new Plane(size, size, turned);
  }
}
