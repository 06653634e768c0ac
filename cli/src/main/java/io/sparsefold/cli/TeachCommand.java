package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.TeachingResult;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold teach}. */
@Command(name = "teach", description = "Learn a dictionary and exact sparse codes.")
final class TeachCommand extends Subcommand {
  @Parameters(paramLabel = "DATA", arity = "1..*", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = "--codes",
      paramLabel = "FILE",
      description = "Also write every row's code, as .npy, .npz, .csv, .mat or .svm.")
  @Nullable Path codes;

  @Option(
      names = "--continue",
      paramLabel = "MODEL",
      description =
          "Teach this model from more rows. It keeps its settings and its atoms' numbers.")
  @Nullable Path previous;

  @Mixin ModelOutput output;
  @Mixin TeachOptions teacher;
  @Mixin IdOption ids;
  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    long start = System.nanoTime();
    Teacher built = teacher.builder(common, listener).build();
    try (Dataset rows = input.open(data, listener)) {
      output.check(teacher.inputs(rows.files(), previous), Stream.of(codes));
      Arguments.set(codes, Datasets::requireWritable);
      ids.check(rows, codes);
      TeachingResult taught =
          previous == null
              ? built.fit(rows, listener)
              : built.continueFrom(Model.load(previous), rows, listener);
      OutputFiles.together(
          () -> {
            output.save(taught.model());
            Arguments.set(
                codes, file -> Datasets.writeCodes(taught.codes(), file, ids.drop, listener));
          });
      return new Result()
          .put("model", output.file)
          .put("codes", codes)
          .put("rows", taught.rows())
          .put("learned_from", taught.sample().read().size())
          .putIf(input.missing == Missing.MASK, "masked_rows", taught.maskedRows())
          .putIf(input.missing == Missing.SKIP, "skipped_rows", taught.skippedRows())
          .put("columns", taught.model().inputWidth())
          .putAll(ModelResults.problem(taught.model()))
          .put("objective", taught.objective())
          .put("certificate", ModelResults.certificate(taught.certificate()))
          .putAll(Result.of(taught.statistics()))
          .put("held_out", ModelResults.heldOut(taught))
          .put("seconds", (System.nanoTime() - start) / 1e9);
    }
  }
}
