package io.sparsefold.data.internal.images;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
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
    return new ImageFiles(new ImageFolder(input.file().resolveSibling(""), List.of(input.file())));
  }

  @Override
  public List<Variable> contents(ReadOptions options) {
    Map<String, Long> counts = new LinkedHashMap<>();
    List<String> classes =
        images.hasClasses() ? images.classes() : Collections.nCopies(images.files().size(), "");
    for (int i = 0; i < classes.size(); i++) {
      counts.merge(classes.get(i), (long) rowCount(images.files().get(i), 0), Long::sum);
    }
    return counts.entrySet().stream()
        .map(count -> new Variable(count.getKey(), "images", List.of(count.getValue())))
        .toList();
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) {
    if (name != null || options.transpose) {
      throw new InputException("images take neither a :name nor `transpose`");
    }
    int side = Require.between("the side of a patch", options.patch, 0, LARGEST_PATCH);
    List<Integer> shape;
    try (ImageDecoder first = ImageDecoder.open(images.files().get(0), 0)) {
      shape = side > 0 ? List.of(side, side) : List.of(first.height(), first.width());
    }
    return new RowSet(
        side > 0
            ? RowSet.UNCOUNTED
            : images.files().stream().mapToLong(file -> rowCount(file, 0)).sum(),
        RowSet.requireWidth((double) shape.get(0) * shape.get(1)),
        false,
        null,
        shape,
        sink -> forEachPage((page, image) -> add(page, image, side, shape, sink)));
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) {
    List<String> classes = images.classes();
    List<String> labels = new ArrayList<>();
    for (int i = 0; i < classes.size(); i++) {
      int rows = rowCount(images.files().get(i), options.patch);
      labels.addAll(Collections.nCopies(rows, classes.get(i)));
    }
    return labels;
  }

  /** Hands over each page whole, in grey. */
  public void forEachImage(Consumer<Plane> consumer) {
    forEachPage((name, image) -> consumer.accept(image.grey()));
  }

  private void forEachPage(BiConsumer<String, DecodedImage> consumer) {
    for (Path file : images.files()) {
      try (ImageDecoder decoder = ImageDecoder.open(file, 0)) {
        for (int page = 0; page < decoder.pages(); page++) {
          consumer.accept(
              images.nameOf(file) + (decoder.pages() > 1 ? " page=" + (page + 1) : ""),
              decoder.turnTo(page).whole());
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

  /** Adds a page as one row, or as its patches. */
  private static void add(
      String name, DecodedImage image, int side, List<Integer> shape, RowSink sink) {
    Plane grey = image.grey();
    int height = shape.get(0);
    int width = shape.get(1);
    if (image.alpha() != null && !isConstant(image.alpha()) && isConstant(grey.pixels())) {
      throw new InputException(
          name
              + " is white on a transparent background, and so all white; save it on a dark background");
    } else if (side == 0 && (grey.height() != height || grey.width() != width)) {
      throw new InputException(
          "%s is %dx%d, but the first image is %dx%d; scale them alike, or add `patch`"
              .formatted(name, grey.width(), grey.height(), width, height));
    } else if (side > Math.min(grey.width(), grey.height())) {
      throw new InputException(
          "%s is %dx%d, smaller than a patch; lower `patch`"
              .formatted(name, grey.width(), grey.height()));
    }
    for (int y = 0; y + height <= grey.height(); y += height) {
      for (int x = 0; x + width <= grey.width(); x += width) {
        String id = side == 0 ? name : name + " x=" + x + " y=" + y;
        sink.describe(row -> id, row -> List.of());
        sink.add(grey.crop(x, y, width, height).pixels());
      }
    }
  }

  private static boolean isConstant(float[] samples) {
    return IntStream.range(0, samples.length)
        .allMatch(i -> Math.abs(samples[i] - samples[0]) < 1e-3);
  }
}
