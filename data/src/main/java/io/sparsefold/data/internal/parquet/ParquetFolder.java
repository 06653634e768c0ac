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
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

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

  private ParquetFolder() {}

  /** Whether a folder has Parquet files and no images. */
  static boolean recognises(Input input) {
    return input.guard(
        () ->
            !has(input.file(), file -> ImageFolder.isImage(file.toString()))
                && has(input.file(), ParquetFolder::isPart));
  }

  private static boolean has(Path folder, Predicate<Path> test) throws IOException {
    try (Stream<Path> walk = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      return walk.filter(file -> !isHidden(folder.relativize(file))).anyMatch(test);
    }
  }

  /** Such as _SUCCESS, _metadata and the checksum files. */
  private static boolean isHidden(Path relative) {
    return StreamSupport.stream(relative.spliterator(), false)
        .anyMatch(name -> name.toString().matches("\\..*|_[^=]*"));
  }

  private static boolean isPart(Path file) {
    return Files.isRegularFile(file)
        && file.toFile().length() > 0
        && ParquetFile.recognises(Input.open(file, Listener.SILENT));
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
    List<Path> files = new ArrayList<>();
    collect(folder, files);
    List<ParquetPart> parts = new ArrayList<>();
    for (Path file : files) {
      Input part = Input.open(file, Listener.SILENT);
      parts.add(part.guard(() -> new ParquetPart(part, true, partition(folder.relativize(file)))));
    }
    return parts;
  }

  /** Parts go by name, but by number if their names differ in nothing else: part.2, part.10. */
  private static void collect(Path folder, List<Path> parts) throws IOException {
    List<Path> members;
    try (Stream<Path> listing = Files.list(folder)) {
      members = listing.toList();
    }
    members.forEach(ParquetFolder::requireFinished);
    members = members.stream().filter(file -> !isHidden(file.getFileName())).toList();
    Comparator<Path> order = Comparator.comparing(Path::toString);
    Comparator<Path> byNumber = Comparator.comparing(file -> file.toString().length());
    List<Path> found = members.stream().filter(ParquetFolder::isPart).toList();
    boolean numbered =
        found.stream().map(file -> file.toString().replaceAll("\\d+", "0")).distinct().count() == 1;
    parts.addAll(found.stream().sorted(numbered ? byNumber.thenComparing(order) : order).toList());
    Set<Path> taken = Set.copyOf(found);
    for (Path member : members.stream().sorted(order).toList()) {
      if (Files.isDirectory(member)) {
        collect(member, parts);
      } else if (!taken.contains(member)
          && !HARMLESS.matcher(member.getFileName().toString()).matches()) {
        throw new InputException(
            "%s is empty or is not Parquet, so rows may be missing; write the table again, or move that file away"
                .formatted(member));
      }
    }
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
