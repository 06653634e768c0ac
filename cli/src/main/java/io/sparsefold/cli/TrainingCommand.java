package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.data.DictionaryFile;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Comparison;
import io.sparsefold.training.Trainer;
import io.sparsefold.training.TrueCodes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** What train and tune share: their inputs, their checkpoint, and the model that they end with. */
abstract class TrainingCommand extends Subcommand {
  private final Argument<String[]> data = parameter("[DATA]", String[].class).help(DATA);

  @Mixin ModelOutput output;
  @Mixin TrainOptions trainer;
  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  private @Nullable Result heldOut;
  private @Nullable Comparison comparison;

  /** How a command's work starts, from each thing that it can learn from. */
  record Work<T>(
      BiFunction<Teacher, Dataset, T> teaching,
      BiFunction<Model, Dataset, T> given,
      Function<TrueCodes, T> known) {}

  /** The trainer, whose checkpoint is named as the model is, with a suffix. */
  final Trainer trainer(String suffix, Listener listener) {
    trainer.refuseLabels(input);
    return trainer
        .builder(common, teacher)
        .listener(listener)
        .checkpoint(output.file.get().resolveSibling(output.file.get().getFileName() + suffix))
        .whenTaught(taught -> heldOut = ModelResults.heldOut(taught))
        .whenCompared(measured -> comparison = measured)
        .build();
  }

  /**
   * Checks the outputs, and does the work. The command may have an input and an output of its own.
   */
  final <T> T run(
      Work<T> work,
      Trainer training,
      @Nullable Path read,
      @Nullable Path written,
      Listener listener) {
    Consumer<List<Path>> checkOutputs =
        files ->
            output.check(
                teacher.inputs(files, trainer.teacherFile.orNull(), read),
                Stream.concat(Stream.of(written), training.checkpointFiles().stream()));
    if (trainer.trueCodes.given() || trainer.simulate.given()) {
      return recover(work.known, checkOutputs, listener);
    }
    if (!data.given()) {
      throw new InputException(
          "DATA is missing: name the rows to learn from, or give --dictionary with --true-codes or --simulate");
    }
    Teacher teaching = teacher.builder(common, listener).build();
    try (Dataset rows = input.open(listener, data.get())) {
      checkOutputs.accept(rows.files());
      return !trainer.teacherFile.given()
          ? work.teaching.apply(teaching, rows)
          : work.given.apply(Model.load(trainer.teacherFile.get()), rows);
    }
  }

  /**
   * Without DATA, the input options apply to the codes or, if those are simulated, to the atoms.
   */
  private <T> T recover(
      Function<TrueCodes, T> work, Consumer<List<Path>> checkOutputs, Listener listener) {
    List<String> idle = new ArrayList<>(teacher.given());
    idle.removeAll(List.of("--dictionary", "--sample", "--non-negative"));
    trainer.teacherFile.ifGiven(file -> idle.add("--teacher"));
    if (!idle.isEmpty()) {
      throw new InputException(
          "true codes need no teacher, and keep their units: leave out " + String.join(", ", idle));
    }
    if (trainer.simulate.given() && (trainer.trueCodes.given() || data.given())) {
      throw new InputException(
          "--simulate draws its own codes and rows: leave out DATA and --true-codes");
    }
    if (!data.given() && !teacher.dictionary.given()) {
      throw new InputException("without DATA, the rows are made from the atoms: give --dictionary");
    }
    if (trainer.simulate.given()) {
      try (Dataset atoms = input.open(listener, teacher.dictionary.get())) {
        checkOutputs.accept(atoms.files());
        Matrix read = atoms.read().rows();
        if (read.rows() < read.columns() && !input.transpose.given()) {
          throw new InputException(
              "the dictionary has %d rows and %d columns: give --transpose if its columns are the atoms, as in a measurement matrix, or --no-transpose if its rows are"
                  .formatted(read.rows(), read.columns()));
        }
        return work.apply(
            TrueCodes.simulated(read, trainer.simulate.get(), teacher.nonNegative.on()));
      }
    }
    DictionaryFile given =
        !teacher.dictionary.given()
            ? null
            : DictionaryFile.read(teacher.dictionary.get(), listener);
    if (given != null && given.offset().isPresent()) {
      throw new InputException(
          teacher.dictionary.get()
              + ": has a bias, but a row of true codes is their atoms' sum alone: subtract it from the rows, and save the atoms by themselves");
    }
    Matrix atoms = given == null ? null : given.atoms();
    String file = trainer.trueCodes.get();
    try (Dataset rows = !data.given() ? null : input.open(listener, data.get());
        Dataset codes =
            rows == null ? input.open(listener, file) : input.openCodes(file, listener)) {
      checkOutputs.accept(
          Stream.of(rows, codes)
              .filter(Objects::nonNull)
              .flatMap(one -> one.files().stream())
              .toList());

      TrueCodes truth =
          rows == null
              ? TrueCodes.measured(Objects.requireNonNull(atoms), codes)
              : atoms == null ? TrueCodes.of(rows, codes) : TrueCodes.of(rows, codes, atoms);
      return work.apply(teacher.nonNegative.on() ? truth.requireNonNegative() : truth);
    }
  }

  /** Ends a run whose model has been saved, and describes that. */
  final Result finish(Model model, Trainer training, long began) {
    training.deleteCheckpoint();
    Result result = new Result();
    if (comparison != null && comparison.solverIsBetter()) {
      result.text(comparison.verdict());
    }
    result
        .put("model", output.file.get())
        .put("rows", model.encoderInfo().flatMap(EncoderInfo::provenance).orElseThrow().rows())
        .put("columns", model.inputWidth())
        .putAll(ModelResults.problem(model))
        .put("held_out", heldOut)
        .put("encoder", ModelResults.encoder(model))
        .put("seconds", (System.nanoTime() - began) / 1e9);
    if (comparison != null) {
      result.put(
          "coders",
          List.of(
              row("encoder", comparison.error(), comparison.encoder()),
              row("exact solver", 0, comparison.solver())));
    }
    return comparison == null || comparison.solverIsBetter()
        ? result
        : result.text(comparison.verdict());
  }

  private static Result row(String coder, double error, Comparison.Side side) {
    return new Result().put("coder", coder).put("error", error).putAll(Result.of(side));
  }
}
