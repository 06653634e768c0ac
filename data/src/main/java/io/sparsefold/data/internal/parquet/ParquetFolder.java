package io.sparsefold.data.internal.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A table as Spark, Hive, Dask and Arrow write it: a folder of parts, perhaps in partitions. */
final class ParquetFolder {
  /** Folders whose tables keep old parts, so that only their log tells which ones count. */
  private static final List<String> LOGS =
      List.of("_delta_log", ".hoodie", "metadata", "_spark_metadata");

  /** Files that hold no rows: notes, and the empty buckets of Hive. */
  private static final Pattern HARMLESS =
      Pattern.compile("(?i)(readme|licen[cs]e).*|.*\\.(md|json|ya?ml|crc)|\\d+_\\d+");

  private static final Pattern HIDDEN = Pattern.compile("(^|[/\\\\])(\\.|_[^=/\\\\]*($|[/\\\\]))");

  private ParquetFolder() {}

  /** Whether a folder has Parquet files and no images. */
  static boolean recognises(Input input) throws IOException {
    List<Path> files = files(input);
    return files.stream().noneMatch(file -> ImageFolder.isImage(file.toString()))
        && files.stream().anyMatch(ParquetFolder::isPart);
  }

  /** Its files at any depth, without the likes of _SUCCESS and checksums. */
  private static List<Path> files(Input input) throws IOException {
    Predicate<Path> shown =
        file -> !HIDDEN.matcher(input.file().relativize(file).toString()).find();
    return input.members().stream().filter(shown.and(Files::isRegularFile)).toList();
  }

  private static boolean isPart(Path file) {
    return file.toFile().length() > 0
        && ParquetFile.isParquet(Input.open(file, null, Listener.SILENT));
  }

  /** Reads the footers of the parts, in order. */
  static List<ParquetPart> parts(Input input) throws IOException {
    for (String log : LOGS) {
      if (Files.isDirectory(input.file().resolve(log))) {
        throw new InputException(
            "its folder %s marks it as a table of Delta Lake, Hudi, Iceberg or a Spark stream, whose files may hold deleted or uncommitted rows; export it as plain Parquet"
                .formatted(log));
      }
    }
    input.members().forEach(ParquetFolder::requireFinished);
    List<Path> files = new ArrayList<>(files(input));
    files.removeIf(
        file -> HARMLESS.matcher(file.getFileName().toString()).matches() && !isPart(file));
    // Parts go by name, but by number if their names differ in nothing else: part.2, part.10.
    Stream<String> forms = files.stream().map(it -> it.toFile().getName().replaceAll("\\d+", "0"));
    boolean numbered = forms.distinct().count() == 1;
    Comparator<Path> byFolder = Comparator.comparing(file -> file.resolveSibling(""));
    files.sort(
        byFolder
            .thenComparing(it -> numbered ? it.toString().length() : 0)
            .thenComparing(Path::toString));
    List<ParquetPart> parts = new ArrayList<>();
    for (Path file : files) {
      if (!isPart(file)) {
        throw new InputException(
            file
                + " is empty or is not Parquet, so rows may be missing; write it again, or move it");
      }
      Input part = input.hold(Input.open(file, null, Listener.SILENT));
      parts.add(part.guard(() -> ParquetPart.of(part, partition(input.file().relativize(file)))));
    }
    return parts;
  }

  /** Hadoop's jobs leave a folder until they commit, and those of Databricks a lone marker. */
  private static void requireFinished(Path member) {
    String name = member.getFileName().toString();
    Path done = member.resolveSibling(name.replace("_started_", "_committed_"));
    if (name.matches("_temporary|\\.spark-staging.*")
        || (name.startsWith("_started_") && !Files.exists(done))) {
      throw new InputException(
          member + " shows that its writing has not finished; wait, or write the table again");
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
