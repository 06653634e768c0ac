package io.sparsefold.data.internal.images;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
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
      counts.merge(classes.get(i), (long) pages(images.files().get(i)), Long::sum);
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
    DecodedImage first;
    try (ImageDecoder decoder = ImageDecoder.open(images.files().get(0), 0)) {
      first = decoder.decode(0);
    }
    List<Integer> shape = side > 0 ? List.of(side, side) : List.of(first.height(), first.width());
    Tiling tiling =
        side > 0 ? (id, image) -> patches(id, image, side) : (id, image) -> whole(id, image, shape);
    return new RowSet(
        side > 0 ? RowSet.UNCOUNTED : images.files().stream().mapToLong(ImageFiles::pages).sum(),
        RowSet.requireWidth((double) shape.get(0) * shape.get(1)),
        RowSet.Storage.DENSE,
        null,
        shape,
        () -> new PageCursor(images.files(), tiling, options.idColumn() != null));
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
          consumer.accept(decoder.decode(page).grey());
        }
      }
    }
  }

  private int rowCount(Path file, int side) {
    if (side <= 0) {
      return pages(file);
    }
    int rows = 0;
    try (PageCursor cursor =
        new PageCursor(List.of(file), (id, image) -> patches(id, image, side), false)) {
      for (Batch batch = cursor.next(); batch != null; batch = cursor.next()) {
        rows += batch.size();
      }
    }
    return rows;
  }

  private static int pages(Path file) {
    if (!ImageDecoder.isTiff(Input.open(file, Listener.SILENT))) {
      return 1; // Only a TIFF has pages.
    }
    try (ImageDecoder decoder = ImageDecoder.open(file, 0)) {
      return decoder.pages();
    }
  }

  private static Batch whole(String name, Plane image, List<Integer> shape) {
    if (!shape.equals(List.of(image.height(), image.width()))) {
      throw new InputException(
          "%s is %dx%d, but the first image is %dx%d; scale them alike, or add `patch`"
              .formatted(name, image.width(), image.height(), shape.get(1), shape.get(0)));
    }
    return new Batch(DenseMatrix.of(new float[][] {image.pixels()}), List.of(name));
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

  /** Makes rows of a named image. */
  private interface Tiling {
    Batch rows(String name, Plane image);
  }

  /** One pass over the pages of some files. */
  private final class PageCursor implements Cursor {
    private final Iterator<Path> files;
    private final Tiling tiling;
    private final boolean withIds;
    private @Nullable ImageDecoder decoder;
    private String fileName = "";
    private int page;

    PageCursor(List<Path> files, Tiling tiling, boolean withIds) {
      this.files = files.iterator();
      this.tiling = tiling;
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
      DecodedImage image = decoder.decode(page++);
      Plane grey = image.grey();
      if (image.alpha() != null && !isConstant(image.alpha()) && isConstant(grey.pixels())) {
        throw new InputException(
            fileName
                + " is white on a transparent background, and so all white; save it on a dark background");
      }
      Batch batch = tiling.rows(decoder.pages() > 1 ? fileName + " page=" + page : fileName, grey);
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
