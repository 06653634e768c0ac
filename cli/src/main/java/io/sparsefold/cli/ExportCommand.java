package io.sparsefold.cli;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.workflows.internal.ExportJob;
import java.nio.file.Path;
import java.util.Iterator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold export}. */
@Command(name = "export", description = "Write a model for an application or another runtime.")
final class ExportCommand extends Subcommand {
  @Parameters(paramLabel = "MODEL", description = "A .sfm file.")
  Path model;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      required = true,
      description = "The file to write.")
  Path output;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      required = true,
      completionCandidates = Formats.class,
      description =
          "One of: ${COMPLETION-CANDIDATES}. A slim model is a .sfm file without training rows.")
  String format;

  /** The names of the formats, for help and completion. */
  static final class Formats implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return ExportJob.formats().iterator();
    }
  }

  @Override
  Result execute(ExecutionContext context) {
    long bytes = new ExportJob(model, format, output).run();
    return new Result().put("output", output).put("format", format).put("bytes", bytes);
  }
}
