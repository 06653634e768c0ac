package io.sparsefold.data.internal.images;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * The images in a folder and below it, in the order of their paths.
 *
 * @param files each one's path, starting with the folder's
 */
public record ImageFolder(Path folder, List<Path> files) {
  private static final Pattern IMAGE =
      Pattern.compile("(?i).*\\.(png|jpe?g|gif|bmp|tiff?|pgm|ppm|pbm|pnm)");

  /** Lists a folder. Hidden files are left out, and the listener hears of any others that are. */
  public static ImageFolder of(Path folder, Listener listener) {
    return of(folder, ImageFolder::isImage, listener);
  }

  /** As {@link #of(Path, Listener)}, with another rule for the names that are images. */
  public static ImageFolder of(Path folder, Predicate<String> isImage, Listener listener) {
    Input input = Input.open(folder, null, listener);
    return input.guard(() -> of(input, isImage));
  }

  static ImageFolder of(Input input, Predicate<String> isImage) throws IOException {
    if (!input.isFolder()) {
      throw new InputException("it is not a folder of images");
    }
    ImageFolder found = new ImageFolder(input.file(), new ArrayList<>());
    List<Path> images = found.files;
    List<String> others = new ArrayList<>();
    for (Path file :
        input.members().stream().sorted(Comparator.comparing(found::nameOf)).toList()) {
      String name = found.nameOf(file);
      boolean shown = Files.isRegularFile(file) && !("/" + name).contains("/.");
      if (shown && isImage.test(name)) {
        images.add(file);
      } else if (shown) {
        others.add(name);
      }
    }
    if (images.isEmpty()) {
      throw new InputException(
          "this folder has no images; name the data files in it"
              + (others.isEmpty() ? "" : ": " + MessageText.list(others)));
    } else if (!others.isEmpty()) {
      input.notice("passed over what is not an image: " + MessageText.list(others));
    }
    return found;
  }

  /** Whether a file's name ends as an image's does. */
  public static boolean isImage(String name) {
    return IMAGE.matcher(name).matches();
  }

  /** A file's path inside the folder, with forward slashes. */
  public String nameOf(Path file) {
    return folder.relativize(file).toString().replace(folder.getFileSystem().getSeparator(), "/");
  }

  /** Whether every image lies in a class folder. */
  public boolean hasClasses() {
    return files.stream().allMatch(file -> nameOf(file).contains("/"));
  }

  /** The class of each image: the name of the folder, just inside this one, that it lies in. */
  public List<String> classes() {
    if (!hasClasses()) {
      throw new InputException(
          folder + ": not every image lies in a class folder; make one folder for each class");
    }
    return files.stream().map(this::nameOf).map(n -> n.substring(0, n.indexOf('/'))).toList();
  }
}
