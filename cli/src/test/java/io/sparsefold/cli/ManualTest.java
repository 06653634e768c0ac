package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** Holds the README and the docs to the product: their links, commands and options exist. */
class ManualTest {
  private static final Path README = Path.of("../README.md");

  @Test
  void everyLinkLeadsToAFileAndAHeading() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : pages()) {
      for (MatchResult link : find("]\\((?!https?:)([^)#\\s]*)#?([^)\\s]*)\\)", prose(page))) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        if (!Files.exists(target)
            || (!link.group(2).isEmpty() && !anchors(target).contains(link.group(2)))) {
          broken.add(page + " " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void everyPageIsListedInAReadme() throws IOException {
    for (Path page : pages()) {
      Path index = page.getParent().endsWith("results") ? page.resolveSibling("README.md") : README;
      if (!page.endsWith("README.md")) {
        String link = index.getParent().relativize(page).toString().replace('\\', '/');
        assertThat(Files.readString(index).contains("(" + link + ")"))
            .as("%s lists %s", index, link)
            .isTrue();
      }
    }
  }

  @Test
  void everyCommandInAnExampleHasItsOptions() throws IOException {
    Map<String, CommandLine> commands = Cli.parser().getSubcommands();
    List<String> unknown = new ArrayList<>();
    for (Path page : pages()) {
      String text = Files.readString(page).replace("\\\n", "");
      for (MatchResult line : find("(?m)(?:^|`)(?:\\./)?sparsefold ([a-z]+)([^`#\\n]*)", text)) {
        CommandLine command = commands.get(line.group(1));
        assertThat(command).as("%s in %s", line.group(), page).isNotNull();
        find("(?<= )--?[a-z][a-z-]*", line.group(2)).stream()
            .map(MatchResult::group)
            .filter(
                name ->
                    !command.getCommandSpec().optionsMap().containsKey(name)
                        && !command.getCommandSpec().negatedOptionsMap().containsKey(name))
            .forEach(name -> unknown.add(page + ": " + line.group(1) + " " + name));
      }
    }
    assertThat(unknown).isEmpty();
  }

  /** The README, and every page under docs. */
  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.walk(Path.of("../docs"))) {
      return Stream.concat(Stream.of(README), docs.sorted())
          .filter(file -> file.toString().endsWith(".md"))
          .toList();
    }
  }

  /** The anchors of a page's headings, as GitHub makes them. */
  private static List<String> anchors(Path page) throws IOException {
    return find("(?m)^#+ (.*)", prose(page)).stream()
        .map(heading -> heading.group(1).toLowerCase(Locale.ROOT))
        .map(heading -> heading.replaceAll("[^\\p{L}\\d _-]", "").replace(' ', '-'))
        .toList();
  }

  private static String prose(Path page) throws IOException {
    return Files.readString(page).replaceAll("(?s)```.*?```", "");
  }

  private static List<MatchResult> find(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().toList();
  }
}
