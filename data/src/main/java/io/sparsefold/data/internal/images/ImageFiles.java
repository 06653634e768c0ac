package io.sparsefold.data.internal.images;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.read.Batch;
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
import org.jspecify.annotations.Nullable;

/** An image, or a folder of them, as rows: one for each image, or for each patch that tiles it. */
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
      return new ImageFiles(ImageFolder.of(input));
    }
    Path file = input.file().toAbsolutePath();
    return new ImageFiles(new ImageFolder(file.resolveSibling(""), List.of(file)));
  }

  @Override
  public List<Entry> contents(ReadOptions options) {
    Map<String, Long> counts = new LinkedHashMap<>();
    (images.hasClasses() ? images.classes() : Collections.nCopies(images.files().size(), ""))
        .forEach(name -> counts.merge(name, 1L, Long::sum));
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
    GreyImage first = GreyImage.read(images.files().get(0));
    List<Integer> shape = side > 0 ? List.of(side, side) : List.of(first.height(), first.width());
    return new RowSet(
        side > 0 ? RowSet.UNCOUNTED : images.files().size(),
        RowSet.requireWidth((double) shape.get(0) * shape.get(1)),
        RowSet.Storage.DENSE,
        null,
        shape,
        () -> {
          Iterator<Path> files = images.files().iterator();
          return () -> {
            if (!files.hasNext()) {
              return null;
            }
            Batch batch = side > 0 ? patches(files.next(), side) : whole(files.next(), first);
            return options.idColumn() == null ? Batch.of(batch.rows()) : batch;
          };
        });
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) {
    List<String> classes = images.classes();
    List<String> labels = new ArrayList<>();
    for (int i = 0; i < classes.size(); i++) {
      int rows = options.patch() > 0 ? patches(images.files().get(i), options.patch()).size() : 1;
      labels.addAll(Collections.nCopies(rows, classes.get(i)));
    }
    return labels;
  }

  private Batch whole(Path file, GreyImage first) {
    GreyImage image = GreyImage.read(file);
    if (image.width() != first.width() || image.height() != first.height()) {
      throw new InputException(
          "%s is %dx%d, but the first image is %dx%d; scale them alike, or add `patch`"
              .formatted(
                  images.nameOf(file),
                  image.width(),
                  image.height(),
                  first.width(),
                  first.height()));
    }
    return new Batch(DenseMatrix.of(new float[][] {image.pixels()}), List.of(images.nameOf(file)));
  }

  private Batch patches(Path file, int side) {
    GreyImage image = GreyImage.read(file);
    String name = images.nameOf(file);
    if (side > Math.min(image.width(), image.height())) {
      throw new InputException(
          "%s is %dx%d, smaller than a patch; lower `patch`"
              .formatted(name, image.width(), image.height()));
    }
    List<float[]> patches = new ArrayList<>();
    List<String> ids = new ArrayList<>();
    for (int y = 0; y + side <= image.height(); y += side) {
      for (int x = 0; x + side <= image.width(); x += side) {
        patches.add(image.patch(x, y, side));
        ids.add(name + " x=" + x + " y=" + y);
      }
    }
    return new Batch(DenseMatrix.of(patches.toArray(float[][]::new)), ids);
  }
}
