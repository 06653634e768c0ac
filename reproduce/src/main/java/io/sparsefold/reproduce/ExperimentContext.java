package io.sparsefold.reproduce;

import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.Teacher;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * What one seed's run of an experiment works with, and where it enters its results.
 *
 * @param job the first seed, the threads, and the user's listener
 * @param cache what more than one experiment needs
 */
record ExperimentContext(
    Reproduction.Builder settings,
    Job job,
    Map<List<Object>, SoftReference<Object>> cache,
    ExperimentResult result,
    long seed) {
  private static final int QUICK_ROWS = 600;

  /** The threads to work with, and a listener that passes on only cancellation. */
  ExecutionContext execution() {
    return job.context(job.listener()).quiet();
  }

  /** Gives a job this run's seed and threads. */
  <B extends JobBuilder<B>> B configure(B builder) {
    return builder.seed(seed).threads(job.threads()).listener(execution().listener());
  }

  /** A teacher that only scales rows to length 1, as the papers do, whatever the defaults. */
  Teacher.Builder teacher(Method method) {
    Teacher.Builder teacher = configure(Teacher.builder()).method(method);
    return teacher.center(Centering.NONE).standardize(false).normalize(true);
  }

  /** Adds a remark, once: above all, where the settings are not the paper's. */
  void note(String text) {
    result.notes.add(text);
  }

  /** The table of this title, created if it is new. */
  ResultTable table(String title) {
    return result.tables.computeIfAbsent(title, key -> new ResultTable(title, false));
  }

  /** The same for a table that is only drawn. */
  ResultTable curves(String title) {
    return result.tables.computeIfAbsent(title, key -> new ResultTable(title, true));
  }

  /** Runs a part of an experiment, or records that its data set is missing. */
  void unlessMissing(Runnable part) {
    try {
      part.run();
    } catch (PaperDataset.MissingDataException e) {
      result.missing.add(String.valueOf(e.getMessage()));
    }
  }

  /** The run of the first seed, which makes what all seeds share. */
  ExperimentContext first() {
    return new ExperimentContext(settings, job, cache, result, job.seed());
  }

  /** Tells the user what is being measured, and how many seeds are done. */
  void progress(String stage) {
    job.context(job.listener()).progress(stage, seed - job.seed(), settings.seeds());
  }

  /** The full setting or, under {@code quick}, the cheap one. */
  <T> T fullOrQuick(T full, T quick) {
    return settings.quick ? quick : full;
  }

  /** A paper's number of atoms or, under {@code quick}, a fifth of it. */
  int atoms(int published) {
    return fullOrQuick(published, published / 5);
  }

  /** A data set's rows as its files hold them; under {@code quick}, a fixed sample of them. */
  LabeledDataset data(PaperDataset set) {
    return settings.quick ? whole(set).sample(QUICK_ROWS, 0) : whole(set);
  }

  /** All rows of a data set, even under {@code quick}. */
  LabeledDataset whole(PaperDataset set) {
    return cached(LabeledDataset.class, () -> set.read(settings.data), set);
  }

  /** Computes a value, or returns the one cached under the key if the heap had room for it. */
  <T> T cached(Class<T> type, Supplier<T> work, Object... key) {
    List<Object> whole = List.of(type, Arrays.asList(key));
    Object value = Optional.ofNullable(cache.get(whole)).map(SoftReference::get).orElse(null);
    if (value == null) {
      value = work.get();
      cache.put(whole, new SoftReference<>(value));
    }
    return type.cast(value);
  }
}
