package io.sparsefold.workflows.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.internal.RowSource;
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
      DataInput data,
      @Nullable Path teacherFile,
      Teacher.Builder settings,
      long seed,
      ExecutionContext context) {
    if (teacherFile == null) {
      try (RowSource source = data.open(context.listener())) {
        Taught taught = Taught.from(source, settings, seed, context);
        return new Apprenticeship(taught.model(), taught.sample().rows());
      }
    }
    StoredModel teacher = StoredModel.of(Model.load(teacherFile));
    try (RowSource source = data.openFor(teacher, context.listener())) {
      return new Apprenticeship(
          teacher, Taught.draw(source, settings.build().sample(), seed, context.listener()).rows());
    }
  }
}
