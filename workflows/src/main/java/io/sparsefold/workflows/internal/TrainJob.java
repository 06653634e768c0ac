package io.sparsefold.workflows.internal;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Trains an encoder from files, and saves it. A checkpoint lies beside the output until then.
 *
 * @param teacherFile a taught model; without one, the teacher's settings are used to teach first
 * @param seed the seed of the sample
 */
public record TrainJob(
    DataInput data,
    @Nullable Path teacherFile,
    Teacher.Builder teacher,
    Trainer.Builder trainer,
    boolean resume,
    long seed,
    Path output) {
  /** What was trained, on how many rows. */
  public record Summary(StoredModel model, int rows, double seconds) {}

  /** Does the job. The files are those that the teacher's settings came from. */
  public Summary run(ExecutionContext context, Path... settingsFiles) {
    long start = System.nanoTime();
    Path checkpoint = output.resolveSibling(output.getFileName() + ".checkpoint");
    List<Path> inputs = data.filesAnd(settingsFiles);
    if (teacherFile != null) {
      inputs.add(teacherFile);
    }
    Outputs.check(inputs, output, checkpoint);
    Outputs.requireModelName(output);
    Trainer checked = trainer.checkpoint(checkpoint).resume(resume).build();
    if (!resume && Files.exists(checkpoint)) {
      context
          .listener()
          .warning(
              checkpoint
                  + " is from an unfinished run and will be replaced; `resume` would go on from it");
    }
    Apprenticeship pair = Apprenticeship.of(data, teacherFile, teacher, seed, context);
    Model model = data.blame(() -> checked.train(pair.teacher(), pair.rows(), context.listener()));
    model.save(output);
    try {
      Files.deleteIfExists(checkpoint);
    } catch (IOException e) {
      throw AtomicFile.unwritable(checkpoint, e);
    }
    return new Summary(
        StoredModel.of(model), pair.rows().rows(), (System.nanoTime() - start) / 1e9);
  }
}
