package io.sparsefold.workflows.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.data.internal.Source;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.Teacher;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A teacher, and the raw rows on which an encoder is to learn from it. */
public record Apprenticeship(StoredModel teacher, Matrix rows) {
  /**
   * Loads the teacher from a file or, without one, teaches it. The settings' sample size holds in
   * both cases.
   */
  public static Apprenticeship of(
      Data data, @Nullable Path teacherFile, Teacher.Builder settings, long seed, Run run) {
    if (teacherFile == null) {
      try (Source source = data.open(run.listener())) {
        Taught taught = Taught.from(source, settings, seed, run);
        return new Apprenticeship(taught.model(), taught.sample().rows());
      }
    }
    StoredModel teacher = StoredModel.of(Model.load(teacherFile));
    try (Source source = data.openFor(teacher, run.listener())) {
      return new Apprenticeship(
          teacher, Taught.draw(source, settings.build().sample(), seed, run.listener()).rows());
    }
  }
}
