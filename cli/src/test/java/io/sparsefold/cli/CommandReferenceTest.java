package io.sparsefold.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Generates the reference in docs/commands.md from the options, and holds the page to it. */
class CommandReferenceTest {
  private static final Path PAGE = Path.of("../docs/commands.md");
  private static final String MARKER =
      "<!-- The rest is generated: see docs/development.md, \"An option\". -->\n";
  private static final String REGENERATE =
      "mvn -Dquick test -pl cli -am -Dtest=CommandReferenceTest -Dsparsefold.regenerate";

  /** The headings of the mixins whose options are listed once, and not under each command. */
  private static final List<Map.Entry<Class<?>, String>> GROUPS =
      List.of(
          Map.entry(TeachOptions.class, "Teacher options"),
          Map.entry(TrainOptions.class, "Trainer options"),
          Map.entry(InputOptions.class, "Input options"));

  @Test
  void theReferenceListsTheOptionsAsTheyAre() throws IOException {
    String page = Files.readString(PAGE);
    assertThat(page).contains(MARKER);
    String expected = page.substring(0, page.indexOf(MARKER)) + MARKER + reference();
    if (System.getProperty("sparsefold.regenerate") != null) {
      Files.writeString(PAGE, expected);
    }
    assertThat(Files.readAllLines(PAGE))
        .as("docs/commands.md, which `%s` rewrites", REGENERATE)
        .containsExactlyElementsOf(expected.lines().toList());
  }

  private static String reference() {
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    CommandLine parser = new Main(new Terminal(nowhere, nowhere, false), () -> false).parser();
    List<CommandSpec> commands =
        parser.getSubcommands().values().stream().map(CommandLine::getCommandSpec).toList();

    StringBuilder text = new StringBuilder("\n## Commands\n\n| Command | Does |\n|---|---|\n");
    for (CommandSpec command : commands) {
      String summary = command.usageMessage().description()[0];
      text.append("| [`%1$s`](#%1$s) | %2$s |\n".formatted(command.name(), summary));
    }
    Map<String, List<OptionSpec>> shared = new LinkedHashMap<>();
    commands.forEach(command -> text.append(section(command, shared)));
    List<OptionSpec> common = new ArrayList<>(mixin(commands.get(0), CommonOptions.class));
    common.addAll(parser.getCommandSpec().options());
    shared.put("Options of every command", common);
    shared.forEach((heading, options) -> text.append("\n## " + heading + "\n" + table(options)));
    return text.toString();
  }

  /** A command's synopsis and its own options. The groups that it takes are added to shared. */
  private static String section(CommandSpec command, Map<String, List<OptionSpec>> shared) {
    List<ArgSpec> own = new ArrayList<>(command.positionalParameters());
    command.options().stream().filter(it -> !it.usageHelp() && !it.versionHelp()).forEach(own::add);
    own.removeAll(mixin(command, CommonOptions.class));
    List<String> links = new ArrayList<>();
    for (Map.Entry<Class<?>, String> group : GROUPS) {
      List<OptionSpec> options = mixin(command, group.getKey());
      if (!options.isEmpty()) {
        own.removeAll(options);
        shared.putIfAbsent(group.getValue(), options);
        String name = group.getValue().toLowerCase(Locale.ROOT);
        links.add("[%s](#%s)".formatted(name, name.replace(' ', '-')));
      }
    }
    String synopsis =
        own.stream()
            .filter(argument -> argument.isPositional() || argument.required())
            .map(argument -> " " + synopsis(argument))
            .collect(joining());
    return "\n### %1$s\n\n```\nsparsefold %1$s%2$s\n```\n\n%3$s%4$s\n%5$s"
        .formatted(
            command.name(),
            synopsis,
            String.join(" ", command.usageMessage().description()),
            links.isEmpty() ? "" : " It also takes the " + String.join(", ", links) + ".",
            table(own));
  }

  private static List<OptionSpec> mixin(CommandSpec command, Class<?> type) {
    return command.mixins().values().stream()
        .filter(mixin -> type.isInstance(mixin.userObject()))
        .flatMap(mixin -> mixin.options().stream())
        .toList();
  }

  private static String synopsis(ArgSpec argument) {
    if (argument instanceof OptionSpec option) {
      return option.shortestName() + " " + option.paramLabel();
    }
    String label = argument.paramLabel() + (argument.isMultiValue() ? "..." : "");
    return argument.arity().min() == 0 ? "[" + label + "]" : label;
  }

  private static String table(Collection<? extends ArgSpec> arguments) {
    String rows =
        arguments.stream()
            .filter(argument -> !argument.hidden())
            .map(it -> "| %s | %s |\n".formatted(cell(names(it)), cell(description(it))))
            .collect(joining());
    return rows.isEmpty() ? "" : "\n| Argument | Meaning |\n|---|---|\n" + rows;
  }

  private static String names(ArgSpec argument) {
    if (!(argument instanceof OptionSpec option)) {
      return "`" + argument.paramLabel() + "`";
    }
    String value = option.arity().max() == 0 ? "" : " " + option.paramLabel();
    Stream<String> negated =
        option.negatable() ? Stream.of(option.longestName().replace("--", "--no-")) : Stream.of();
    return Stream.concat(Stream.of(option.names()), negated)
        .map(name -> "`" + name + value + "`")
        .collect(joining(", "));
  }

  private static String description(ArgSpec argument) {
    return String.join(" ", argument.description()).replaceAll("--[a-z][a-z-]*", "`$0`");
  }

  private static String cell(String text) {
    return text.replace("|", "\\|");
  }
}
