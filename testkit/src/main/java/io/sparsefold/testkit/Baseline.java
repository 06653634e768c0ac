package io.sparsefold.testkit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** A text file of headings, such as classes or commands, each with indented lines of facts. */
public final class Baseline {
  private static final String INDENT = "  ";

  private Baseline() {}

  /** The lines under each heading, with the headings in the file's order. */
  public static Map<String, Set<String>> read(Path file) throws IOException {
    Map<String, Set<String>> sections = new LinkedHashMap<>();
    Set<String> section = new TreeSet<>();
    for (String line : Files.readAllLines(file)) {
      if (line.startsWith(INDENT)) {
        section.add(line.strip());
      } else {
        section = new TreeSet<>();
        sections.put(line, section);
      }
    }
    return sections;
  }

  /** Writes what {@link #read} reads. */
  public static void write(Path file, Map<String, Set<String>> sections) throws IOException {
    List<String> lines = new ArrayList<>();
    sections.forEach(
        (heading, facts) -> {
          lines.add(heading);
          facts.stream().sorted().forEach(fact -> lines.add(INDENT + fact));
        });
    Files.write(file, lines);
  }
}
