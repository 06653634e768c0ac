package io.sparsefold.workflows.internal;

import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.data.internal.Sample;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.Lesson;
import io.sparsefold.teacher.Teacher;
import java.util.List;

/**
 * A model that was taught from the user's data: the first step of every job that needs one.
 *
 * @param sample the raw rows that it learned from
 * @param codes their true codes
 * @param certificate the optimality residual of those codes, or NaN
 */
public record Taught(StoredModel model, Sample sample, SparseMatrix codes, double certificate) {
  /** Draws the teacher's sample in one pass, without loading the rest, and teaches from it. */
  public static Taught from(
      RowSource source, Teacher.Builder settings, long seed, ExecutionContext context) {
    Teacher teacher = withColumns(settings, source.columnNames(), source.ignored()).build();
    Sample sample = draw(source, teacher.sample(), seed, context.listener());
    Lesson lesson =
        DataInput.blame(
            source.name(), () -> teacher.teachAndCode(sample.rows(), context.listener()));
    return new Taught(StoredModel.of(lesson.model()), sample, lesson.codes(), lesson.certificate());
  }

  /** Tells a teacher its columns' names, and the places from 0 of those to ignore. */
  public static Teacher.Builder withColumns(
      Teacher.Builder settings, List<String> names, List<Integer> ignored) {
    // Each as a range, since a bare number may be the name of another column.
    String[] ranges = ignored.stream().map(j -> (j + 1) + "-" + (j + 1)).toArray(String[]::new);
    return settings.columnNames(names).ignore(ranges);
  }

  /** At most so many rows of a source, with a notice if that is not all of them. */
  public static Sample draw(RowSource source, int size, long seed, Listener listener) {
    listener.progress("reading", 0, 1);
    Sample sample = source.sample(size, seed);
    if (!sample.isWhole()) {
      listener.notice(
          "learning from %s of the %s rows; `sample=all` uses every row"
              .formatted(size, sample.total()));
    }
    return sample;
  }

  /** The sample after preprocessing. */
  public Matrix prepared(ExecutionContext context) {
    ReferenceSet reference = model.reference();
    return reference != null
        ? reference.rows()
        : model.preprocessing().apply(sample.rows(), context);
  }
}
