package io.sparsefold.images.internal.restore;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.data.internal.images.ImageFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of one image's restoration. */
public record RestorationFiles(Path input, Path output, @Nullable Path mask, @Nullable Path clean) {

  /**
   * The files of each image of a file or a folder, checked before any work starts. The output's
   * folders are made. A mask or a clean image may be one file for all, or a folder with the same
   * names, whatever their endings.
   */
  public List<RestorationFiles> each(Listener listener) {
    boolean many = Files.isDirectory(existing(input));
    if (many && resolved(output).startsWith(resolved(input))) {
      throw new InputException(
          output + ": is the input folder, or lies inside it: choose another output");
    }
    Path folder = many ? input : input.resolveSibling("");
    List<Path> images = many ? images(input, listener) : List.of(input);
    Function<Path, @Nullable Path> masks = partners(mask);
    Function<Path, @Nullable Path> cleans = partners(clean);
    List<RestorationFiles> all = new ArrayList<>();
    for (Path image : images) {
      Path name = folder.relativize(image);
      Path target = many || Files.isDirectory(output) ? output.resolve(name) : output;
      ImageFormat.of(target); // Refuses a name that has none.

      all.add(new RestorationFiles(image, target, masks.apply(name), cleans.apply(name)));
    }
    Set<Path> inputs =
        all.stream()
            .<@Nullable Path>flatMap(one -> Stream.of(one.input, one.mask, one.clean))
            .filter(Objects::nonNull)
            .map(RestorationFiles::resolved)
            .collect(Collectors.toSet());
    for (RestorationFiles one : all) {
      if (many) {
        OutputFiles.createFolder(one.output.resolveSibling(""));
      }
      Path same = inputs.contains(resolved(one.output)) ? one.output : null;
      OutputFiles.check(Arrays.asList(one.input, one.mask, one.clean, same), one.output);
    }
    return all;
  }

  private static List<Path> images(Path folder, Listener listener) {
    return ImageFolder.of(
            folder, name -> ImageFolder.isImage(name) || ImageFormat.NPY.names(name), listener)
        .files();
  }

  /** From an image's name to the file that goes with it. */
  private static Function<Path, @Nullable Path> partners(@Nullable Path place) {
    if (place == null || !Files.isDirectory(existing(place))) {
      return name -> place;
    }
    Map<String, List<Path>> byStem =
        images(place, Listener.SILENT).stream()
            .collect(Collectors.groupingBy(file -> stem(place.relativize(file))));
    return name -> {
      List<Path> found = byStem.getOrDefault(stem(name), List.of());
      if (found.contains(place.resolve(name))) {
        return place.resolve(name);
      }
      if (found.size() != 1) {
        throw new InputException(
            "%s: has %s images named %s, but one is needed for each input"
                .formatted(place, found.isEmpty() ? "no" : found.size(), stem(name)));
      }
      return found.get(0);
    };
  }

  private static Path existing(Path path) {
    if (!Files.exists(path)) {
      throw new InputException(path + ": no such file or folder");
    }
    return path;
  }

  private static String stem(Path name) {
    return name.toString().replaceFirst("\\.\\w+$", "");
  }

  private static Path resolved(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      return path.toAbsolutePath().normalize(); // It does not exist yet.
    }
  }
}
