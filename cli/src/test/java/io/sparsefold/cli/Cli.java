package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import picocli.CommandLine;

/** One run of the command line in this JVM. An argument is any object, such as a path. */
record Cli(int exit, String out, String err) {
  static Cli run(Object... arguments) {
    return runUntil(() -> false, arguments);
  }

  /** Runs a command as if Ctrl-C were pressed once the condition holds. */
  static Cli runUntil(BooleanSupplier interrupted, Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    Terminal terminal = new Terminal(new PrintWriter(out), new PrintWriter(err), false);
    String[] words = Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new);
    int exit = new Main(terminal, interrupted).run(words);
    return new Cli(exit, out.toString(), err.toString());
  }

  /** The words of a command line, with those that name files or folders resolved in a folder. */
  static Object[] words(String command, Path folder) {
    return Arrays.stream(command.replace("'", "").split(" "))
        .map(word -> word.matches("[^-\\d].*[./].*") ? folder + "/" + word : word)
        .toArray();
  }

  /** A parser of every command, which runs none. */
  static CommandLine parser() {
    return new Main(Terminal.system(), () -> false).parser();
  }

  /** Runs a command that must succeed. */
  static Cli ok(Object... arguments) {
    Cli run = run(arguments);
    assertThat(run.exit).as(run.err).isZero();
    return run;
  }

  /** Runs a command that must succeed with {@code --json}, and gives its result. */
  static JsonObject json(Object... arguments) {
    Object[] all = Stream.concat(Arrays.stream(arguments), Stream.of("--json")).toArray();
    return JsonParser.parseString(ok(all).out).getAsJsonObject();
  }

  /** Runs a command that must be refused as the user's mistake, and gives the message. */
  static String refused(Object... arguments) {
    Cli run = run(arguments);
    assertThat(run.exit).as(run.err).isEqualTo(Main.USERS_MISTAKE);
    assertThat(run.out).isEmpty();
    assertThat(run.err).contains("sparsefold: ").doesNotContain("\tat ", "Exception");
    String message = run.err.substring(run.err.indexOf("sparsefold: "));
    assertThat(message.lines()).hasSizeLessThanOrEqualTo(2);
    return message;
  }
}
