package io.sparsefold.data.internal.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A table as Spark, Hive, Dask and Arrow write it: a folder of parts, perhaps in partitions. */
final class ParquetFolder {
  /** Folders whose tables keep old parts, so that only their log tells which ones count. */
  private static final Map<String, String> LOGS =
      Map.of(
          "_delta_log",
          "a Delta Lake table",
          ".hoodie",
          "a Hudi table",
          "metadata",
          "an Iceberg table",
          "_spark_metadata",
          "the output of a Spark stream");

  /** Files that hold no rows: notes, and the empty buckets of Hive. */
  private static final Pattern HARMLESS =
      Pattern.compile("(?i)(readme|licen[cs]e).*|.*\\.(md|json|ya?ml|crc)|\\d+_\\d+");

  private static final Pattern HIDDEN = Pattern.compile("(^|[/\\\\])(\\.|_[^=/\\\\]*($|[/\\\\]))");

  private ParquetFolder() {}

  /** Whether a folder has Parquet files and no images. */
  static boolean recognises(Input input) {
    List<Path> files = input.guard(() -> files(input.file(), any -> {}));
    return files.stream().noneMatch(file -> ImageFolder.isImage(file.toString()))
        && files.stream().anyMatch(ParquetFolder::isPart);
  }

  /**
   * Its files at any depth, without the likes of _SUCCESS and checksums. The check sees those too.
   */
  private static List<Path> files(Path folder, Consumer<Path> check) throws IOException {
    try (Stream<Path> walk = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      return walk.peek(check)
          .filter(
              file ->
                  Files.isRegularFile(file)
                      && !HIDDEN.matcher(folder.relativize(file).toString()).find())
          .toList();
    }
  }

  private static boolean isPart(Path file) {
    return file.toFile().length() > 0
        && ParquetFile.recognises(Input.open(file, null, Listener.SILENT));
  }

  /** Reads the footers of the parts, in order. */
  static List<ParquetPart> parts(Input input) throws IOException {
    Path folder = input.file();
    for (Map.Entry<String, String> log : LOGS.entrySet()) {
      if (Files.isDirectory(folder.resolve(log.getKey()))) {
        throw new InputException(
            "its folder %s marks it as %s, whose files may hold deleted or uncommitted rows; export it as plain Parquet"
                .formatted(log.getKey(), log.getValue()));
      }
    }
    List<Path> files =
        files(folder, ParquetFolder::requireFinished).stream()
            .filter(
                file -> !HARMLESS.matcher(file.getFileName().toString()).matches() || isPart(file))
            .toList();
    // Parts go by name, but by number if their names differ in nothing else: part.2, part.10.
    boolean numbered =
        files.stream()
                .map(file -> file.getFileName().toString().replaceAll("\\d+", "0"))
                .distinct()
                .count()
            == 1;
    Comparator<Path> order =
        Comparator.comparing((Path file) -> file.resolveSibling(""))
            .thenComparing(file -> numbered ? file.toString().length() : 0)
            .thenComparing(Path::toString);
    List<ParquetPart> parts = new ArrayList<>();
    for (Path file : files.stream().sorted(order).toList()) {
      if (!isPart(file)) {
        throw new InputException(
            file
                + " is empty or is not Parquet, so rows may be missing; write the table again, or move that file away");
      }
      Input part = input.hold(Input.open(file, null, Listener.SILENT));
      parts.add(part.guard(() -> ParquetPart.of(part, partition(folder.relativize(file)))));
    }
    return parts;
  }

  /** Hadoop's jobs leave a folder until they commit, and those of Databricks a lone marker. */
  private static void requireFinished(Path member) {
    String name = member.getFileName().toString();
    if (name.equals("_temporary")
        || name.startsWith(".spark-staging")
        || (name.startsWith("_started_")
            && !Files.exists(member.resolveSibling(name.replace("_started_", "_committed_"))))) {
      throw new InputException(
          "%s shows that the job that writes it has not finished; wait for it, or write the table again"
              .formatted(member));
    }
  }

  /** The values that the folders named {@code column=value} above a part give to its rows. */
  private static Map<String, String> partition(Path relative) {
    Map<String, String> values = new LinkedHashMap<>();
    for (int i = 0; i < relative.getNameCount() - 1; i++) {
      String[] pair = relative.getName(i).toString().split("=", 2);
      if (pair.length == 2) {
        values.put(unescape(pair[0]), unescape(pair[1]));
      }
    }
    return values;
  }

  private static String unescape(String text) {
    return URLDecoder.decode(
        text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }
}
