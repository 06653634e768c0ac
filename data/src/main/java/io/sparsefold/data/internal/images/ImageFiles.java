package io.sparsefold.data.internal.images;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An image file, or a folder of them, as rows: one for each page, or for each patch of one. */
public final class ImageFiles implements DataFile {
  private static final int LARGEST_PATCH = 1024;

  private final ImageFolder images;

  private ImageFiles(ImageFolder images) {
    this.images = images;
  }

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return input.isFolder() || ImageFolder.isImage(input.name());
  }

  /** Lists the images. */
  public static DataFile open(Input input) throws IOException {
    if (input.isFolder()) {
      return new ImageFiles(ImageFolder.of(input, ImageFolder::isImage));
    }
    Path file = input.file().toAbsolutePath();
    return new ImageFiles(new ImageFolder(file.resolveSibling(""), List.of(file)));
  }

  @Override
  public List<Entry> contents(ReadOptions options) {
    Map<String, Long> counts = new LinkedHashMap<>();
    List<String> classes =
        images.hasClasses() ? images.classes() : Collections.nCopies(images.files().size(), "");
    for (int i = 0; i < classes.size(); i++) {
      counts.merge(classes.get(i), (long) rowCount(images.files().get(i), 0), Long::sum);
    }
    return counts.entrySet().stream()
        .map(count -> new Entry(count.getKey(), "images", List.of(count.getValue())))
        .toList();
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) {
    if (name != null || options.transpose()) {
      throw new InputException("images take neither a :name nor `transpose`");
    }
    int side = Require.between("the side of a patch", options.patch(), 0, LARGEST_PATCH);
    List<Integer> shape;
    try (ImageDecoder first = ImageDecoder.open(images.files().get(0), 0)) {
      shape = side > 0 ? List.of(side, side) : List.of(first.height(), first.width());
    }
    return new RowSet(
        side > 0
            ? RowSet.UNCOUNTED
            : images.files().stream().mapToLong(file -> rowCount(file, 0)).sum(),
        RowSet.requireWidth((double) shape.get(0) * shape.get(1)),
        RowSet.Storage.DENSE,
        null,
        shape,
        () -> new PageCursor(side, shape, options.idColumn() != null));
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) {
    List<String> classes = images.classes();
    List<String> labels = new ArrayList<>();
    for (int i = 0; i < classes.size(); i++) {
      int rows = rowCount(images.files().get(i), options.patch());
      labels.addAll(Collections.nCopies(rows, classes.get(i)));
    }
    return labels;
  }

  /** Hands over each page whole, in grey. */
  public void forEachImage(Consumer<Plane> consumer) {
    for (Path file : images.files()) {
      try (ImageDecoder decoder = ImageDecoder.open(file, 0)) {
        for (int page = 0; page < decoder.pages(); page++) {
          consumer.accept(decoder.turnTo(page).whole().grey());
        }
      }
    }
  }

  private static int rowCount(Path file, int side) {
    try (ImageDecoder decoder = ImageDecoder.open(file, 0)) {
      return IntStream.range(0, decoder.pages())
          .mapToObj(decoder::turnTo)
          .mapToInt(page -> side > 0 ? (page.width() / side) * (page.height() / side) : 1)
          .sum();
    }
  }

  private static Batch patches(String name, Plane image, int side) {
    if (side > Math.min(image.width(), image.height())) {
      throw new InputException(
          "%s is %dx%d, smaller than a patch; lower `patch`"
              .formatted(name, image.width(), image.height()));
    }
    List<float[]> patches = new ArrayList<>();
    List<String> ids = new ArrayList<>();
    for (int y = 0; y + side <= image.height(); y += side) {
      for (int x = 0; x + side <= image.width(); x += side) {
        patches.add(image.crop(x, y, side, side).pixels());
        ids.add(name + " x=" + x + " y=" + y);
      }
    }
    return new Batch(DenseMatrix.of(patches.toArray(float[][]::new)), ids);
  }

  /** One pass over the pages of some files. */
  private final class PageCursor implements Cursor {
    private final Iterator<Path> files = images.files().iterator();
    private final int side;
    private final List<Integer> shape;
    private final boolean withIds;
    private @Nullable ImageDecoder decoder;
    private String fileName = "";
    private int page;

    PageCursor(int side, List<Integer> shape, boolean withIds) {
      this.side = side;
      this.shape = shape;
      this.withIds = withIds;
    }

    @Override
    public @Nullable Batch next() {
      if (decoder == null || page == decoder.pages()) {
        close();
        if (!files.hasNext()) {
          return null;
        }
        Path file = files.next();
        decoder = ImageDecoder.open(file, 0);
        fileName = images.nameOf(file);
        page = 0;
      }
      DecodedImage image = decoder.turnTo(page++).whole();
      Plane grey = image.grey();
      if (image.alpha() != null && !isConstant(image.alpha()) && isConstant(grey.pixels())) {
        throw new InputException(
            fileName
                + " is white on a transparent background, and so all white; save it on a dark background");
      }
      String name = decoder.pages() > 1 ? fileName + " page=" + page : fileName;
      if (side == 0 && !shape.equals(List.of(grey.height(), grey.width()))) {
        throw new InputException(
            "%s is %dx%d, but the first image is %dx%d; scale them alike, or add `patch`"
                .formatted(name, grey.width(), grey.height(), shape.get(1), shape.get(0)));
      }
      Batch batch =
          side > 0
              ? patches(name, grey, side)
              : new Batch(DenseMatrix.of(new float[][] {grey.pixels()}), List.of(name));
      return withIds ? batch : Batch.of(batch.rows());
    }

    private static boolean isConstant(float[] samples) {
      return IntStream.range(0, samples.length)
          .allMatch(i -> Math.abs(samples[i] - samples[0]) < 1e-3);
    }

    @Override
    public void close() {
      if (decoder != null) {
        decoder.close();
        decoder = null;
      }
    }
  }
}
