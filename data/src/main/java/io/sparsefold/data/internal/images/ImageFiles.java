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
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** An image file, or a folder of them, as rows: one for each page, or for each patch of one. */
public record ImageFiles(ImageFolder images) implements DataFile {
  private static final int LARGEST_PATCH = 1024;

  /** Lists the images. */
  public static DataFile open(Input input) throws IOException {
    ImageFolder one = new ImageFolder(input.file().resolveSibling(""), List.of(input.file()));
    return new ImageFiles(input.isFolder() ? ImageFolder.of(input, ImageFolder::isImage) : one);
  }

  @Override
  public List<Variable> contents(ReadOptions options) {
    Map<String, Long> counts = new LinkedHashMap<>();
    classes(images.hasClasses(), 0).forEach(name -> counts.merge(name, 1L, Long::sum));
    return counts.entrySet().stream()
        .map(it -> new Variable(it.getKey(), "images", List.of(it.getValue())))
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
    long rows = side > 0 ? RowSet.UNCOUNTED : classes(false, 0).size();
    int width = RowSet.requireWidth((double) shape.get(0) * shape.get(1));
    IOConsumer<RowSink> pass = sink -> forEachPage((id, page) -> add(id, page, side, shape, sink));
    return new RowSet(rows, width, false, null, shape, pass);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) {
    return classes(true, options.patch);
  }

  /** The class of each page, or of each patch of a side; or else an empty text for each. */
  private List<String> classes(boolean named, int side) {
    List<String> classes =
        named ? images.classes() : Collections.nCopies(images.files().size(), "");
    List<String> all = new ArrayList<>();
    for (int i = 0; i < classes.size(); i++) {
      try (ImageDecoder file = ImageDecoder.open(images.files().get(i), 0)) {
        for (int k = 0; k < file.pages(); k++) {
          ImageLines page = file.turnTo(k);
          int rows = side > 0 ? (page.width() / side) * (page.height() / side) : 1;
          all.addAll(Collections.nCopies(rows, classes.get(i)));
        }
      }
    }
    return all;
  }

  /** Hands over each page whole, in grey. */
  public void forEachImage(Consumer<Plane> consumer) {
    forEachPage((name, image) -> consumer.accept(image.grey()));
  }

  private void forEachPage(BiConsumer<String, DecodedImage> consumer) {
    for (Path file : images.files()) {
      try (ImageDecoder decoder = ImageDecoder.open(file, 0)) {
        for (int page = 0; page < decoder.pages(); page++) {
          String name = images.nameOf(file) + (decoder.pages() > 1 ? " page=" + (page + 1) : "");
          consumer.accept(name, decoder.turnTo(page).lines(0, decoder.height()));
        }
      }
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
