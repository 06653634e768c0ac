package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class MainTest {
  private final StringWriter err = new StringWriter();
  private final Terminal terminal =
      new Terminal(new PrintWriter(new StringWriter()), new PrintWriter(err), true);

  @Test
  void everyCommandHasHelpAndTheCommonOptions() {
    CommandLine parser = new Main(terminal, () -> false).parser();
    assertThat(parser.getSubcommands().keySet())
        .contains("teach", "encode", "export", "info")
        .allSatisfy(
            name ->
                assertThat(Cli.ok(name, "--help").out())
                    .contains("--seed", "--threads", "--quiet", "--json"));
  }

  @Test
  void aMisspeltCommandGetsASuggestion() {
    assertThat(Cli.refused("encdoe")).contains("Did you mean encode?");
    assertThat(Cli.refused("teach")).contains("DATA", "--output", "teach --help");
    assertThat(Cli.ok("help", "teach").out()).contains("--atoms");
    assertThat(Cli.run().exit()).isEqualTo(2);
  }

  @Test
  void aFullHeapIsTheUsersToCureAndAnythingElseIsOurs(@TempDir Path folder) throws IOException {
    Path rows = Files.writeString(folder.resolve("rows.csv"), "1,2\n");
    Cli full =
        Cli.runUntil(
            () -> {
              throw new OutOfMemoryError();
            },
            "info",
            rows);
    Cli fault =
        Cli.runUntil(
            () -> {
              throw new AssertionError("broken");
            },
            "info",
            rows);

    assertThat(full.exit()).isEqualTo(2);
    assertThat(full.err()).contains("JAVA_OPTS=-Xmx").hasLineCount(1);
    assertThat(fault.exit()).isEqualTo(1);
    assertThat(fault.err()).contains("a fault in Sparsefold", "broken");
  }

  @Test
  void aBarIsWipedBeforeAMessage() {
    try (Progress progress = new Progress(terminal, false, () -> false)) {
      progress.progress("coding", 1, 4);
      progress.warning("look");
    }
    String bar = "coding [######..................]  25%  0 s";
    assertThat(err.toString())
        .isEqualToIgnoringNewLines(
            "\r" + bar + "\r" + " ".repeat(bar.length()) + "\rwarning: look");
  }
}
