package io.sparsefold.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.Spec;

/**
 * The arguments of a command, or of a mixin that several share. Each is stated once, by its usage,
 * such as {@code -o --output FILE} or {@code --[no-]header}, its type and its help. One that is
 * left out reaches no builder, so the library's default holds.
 */
abstract class OptionGroup {
  private final List<Argument<?>> arguments = new ArrayList<>();

  /** Where the group's options stand in the help: a command's own come first. */
  int order() {
    return -1;
  }

  /** An argument that lacks only its help. */
  interface Draft<T> {
    Argument<T> help(String text);
  }

  /**
   * An option with a value, which a setter takes before the command runs. An array's may be
   * repeated.
   */
  final <T> Draft<T> option(String usage, Class<T> type, Consumer<T> setter) {
    return draft(describe(usage, type), setter);
  }

  final <T> Draft<T> option(String usage, Class<T> type) {
    return option(usage, type, value -> {});
  }

  final <T> Draft<T> required(String usage, Class<T> type) {
    return draft(describe(usage, type).required(true), value -> {});
  }

  final Draft<Boolean> flag(String usage, Consumer<Boolean> setter) {
    return option(usage, Boolean.class, setter);
  }

  final Draft<Boolean> flag(String usage) {
    return option(usage, Boolean.class);
  }

  /** An option whose values have commas between them. */
  final Draft<String[]> list(String usage, Consumer<String[]> setter) {
    return draft(describe(usage, String[].class).splitRegex(",").hideParamSyntax(true), setter);
  }

  /** The next parameter. An array takes all that are left, which in brackets may be none. */
  final <T> Draft<T> parameter(String label, Class<T> type) {
    long place = arguments.stream().filter(argument -> argument.spec().isPositional()).count();
    boolean optional = label.startsWith("[");
    String more = type.isArray() ? "..*" : "";
    var spec =
        PositionalParamSpec.builder().type(type).paramLabel(label.replaceAll("[\\[\\]]", ""));
    spec.index(place + more).arity((optional ? "0" : "1") + more).required(!optional);
    return help -> add(new Argument<>(spec.description(help).build(), value -> {}));
  }

  final OptionSpec.Builder describe(String usage, Class<?> type) {
    String[] words = usage.replace("[no-]", "").split(" ");
    String[] names = Stream.of(words).filter(word -> word.startsWith("-")).toArray(String[]::new);
    var spec = OptionSpec.builder(names).paramLabel(words[words.length - 1]).type(type);
    return spec.negatable(usage.contains("[no-]")).order(order());
  }

  final <T> Draft<T> draft(OptionSpec.Builder spec, Consumer<T> setter) {
    return help -> add(new Argument<>(spec.description(help).build(), setter));
  }

  private <T> Argument<T> add(Argument<T> argument) {
    arguments.add(argument);
    return argument;
  }

  /** The names of the options that were given. */
  final List<String> given() {
    return arguments.stream()
        .filter(argument -> argument.given() && argument.spec().isOption())
        .map(argument -> ((OptionSpec) argument.spec()).longestName())
        .toList();
  }

  /** Hands each value that was given to what takes it. */
  final void deliver() {
    arguments.forEach(Argument::deliver);
  }

  @Spec
  final void declare(CommandSpec command) {
    arguments.forEach(argument -> command.add(argument.spec()));
  }
}
