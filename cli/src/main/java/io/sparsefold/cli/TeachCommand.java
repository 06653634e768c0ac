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
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sparsefold teach}. */
@Command(name = "teach", description = "Learn a dictionary and exact sparse codes.")
final class TeachCommand extends Subcommand {
  private final Argument<String[]> data = dataFiles();
  private final Argument<Path> codes =
      option("--codes FILE", Path.class)
          .help("Also write every row's code, as .npy, .npz, .csv, .mat or .svm.");
  private final Argument<Path> previous =
      option("--continue MODEL", Path.class)
          .help("Teach this model from more rows. It keeps its settings and its atoms' numbers.");
  private final Argument<Boolean> dropIds = dropIds();

  @Mixin ModelOutput output;
  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    long start = System.nanoTime();
    Teacher built = teacher.builder(common, listener).build();
    try (Dataset rows = input.open(listener, data.get())) {
      output.check(teacher.inputs(rows.files(), previous.orNull()), Stream.of(codes.orNull()));
      codes.ifGiven(Datasets::requireWritable);
      if (codes.given() && !dropIds.on()) {
        Datasets.requireRoomForIds(rows, codes.get());
      }
      TeachingResult taught =
          !previous.given()
              ? built.fit(rows, listener)
              : built.continueFrom(Model.load(previous.get()), rows, listener);
      OutputFiles.together(
          () -> {
            output.save(taught.model());
            codes.ifGiven(
                file -> Datasets.writeCodes(taught.codes(), file, dropIds.on(), listener));
          });
      return new Result()
          .put("model", output.file.get())
          .put("codes", codes.orNull())
          .put("rows", taught.rows())
          .put("learned_from", taught.sample().read().size())
          .putIf(input.missing.orNull() == Missing.MASK, "masked_rows", taught.maskedRows())
          .putIf(input.missing.orNull() == Missing.SKIP, "skipped_rows", taught.skippedRows())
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
