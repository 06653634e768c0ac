package io.sparsefold.benchmarks;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Simd;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the chosen sections, and prints their tables as Markdown. */
@Command(
    name = "benchmarks/run",
    sortOptions = false,
    description = "Time Sparsefold and its peers. The exit status is 1 if their answers disagree.")
public final class Benchmarks implements Callable<Integer> {
  @Parameters(
      paramLabel = "SECTION",
      description = "main (the default), mnist, training, glove, wordnet, missing, or all.")
  List<String> sections = List.of("main");

  @Option(
      names = "--data",
      paramLabel = "DIR",
      defaultValue = "${env:SPARSEFOLD_SHARED:-${sys:sparsefold.root}/../shared}/data",
      description = "The folder of the data sets (default: ${DEFAULT-VALUE}).")
  Path data = Path.of("");

  @Option(
      names = "--cache",
      paramLabel = "DIR",
      defaultValue = "${sys:sparsefold.root}/benchmarks/target/cache",
      description = "Where trained models are kept between runs (default: ${DEFAULT-VALUE}).")
  Path cache = Path.of("");

  @Option(
      names = "--python",
      paramLabel = "FILE",
      defaultValue = "${env:SPARSEFOLD_PYTHON:-python3}",
      description =
          "A Python with scikit-learn and PyTorch (default: $SPARSEFOLD_PYTHON, or python3).")
  String python = "";

  @Option(
      names = "--epochs",
      paramLabel = "N",
      description = "Train the encoders for so many epochs (default: as train does).")
  int epochs;

  @Option(
      names = "--peer-seconds",
      paramLabel = "N",
      description = "The processor time that each autoencoder is trained for (default: 160).")
  int peerSeconds = 160;

  @Option(
      names = "--small",
      description = "Tiny sizes, to check that the sections work. The figures mean nothing.")
  boolean small;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private Benchmarks() {}

  /** Runs the command line. */
  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new Benchmarks())
            .setExecutionExceptionHandler(
                (failure, command, parsed) -> {
                  if (!(failure instanceof InputException)) {
                    throw failure;
                  }
                  System.err.println("benchmarks: " + failure.getMessage());
                  return 2;
                })
            .execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    List<Section> chosen = new ArrayList<>();
    for (String name : sections) {
      chosen.addAll(
          name.equals("all")
              ? Arrays.asList(Section.values())
              : List.of(Require.oneOf("a section", name, Section.class)));
    }
    Bench bench =
        new Bench(
            data,
            Files.createDirectories(cache),
            python,
            Require.atLeast("epochs", epochs, 0),
            small,
            small ? 1 : Require.atLeast("peer-seconds", peerSeconds, 1));
    System.out.printf(
        "%s cores, %s floats in a vector, Java %s%n",
        Runtime.getRuntime().availableProcessors(), Simd.LANES, Runtime.version());
    Report report = new Report();
    for (Section section : chosen) {
      section.print(bench, report);
    }
    return report.agreed() ? 0 : 1;
  }
}
