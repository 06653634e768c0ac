package io.sparsefold.reproduce;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.eval.internal.Chart;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.Teacher;
import java.lang.ref.SoftReference;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * What one seed's run of an experiment works with, and where it enters its results.
 *
 * @param loud the threads, and the user's listener
 * @param cache what more than one experiment needs
 */
record ExperimentContext(
    ReproductionConfig settings,
    ExecutionContext loud,
    Map<List<Object>, SoftReference<Object>> cache,
    ExperimentResult result,
    long seed) {
  private static final int QUICK_ROWS = 600;

  /** The threads to work with, and a listener that passes on only cancellation. */
  ExecutionContext execution() {
    return loud.quiet();
  }

  /** Adds a remark, once: above all, where the settings are not the paper's. */
  void note(String text) {
    result.notes.add(text);
  }

  /** The table of this title, created if it is new. */
  ResultTable table(String title, String rowHeading) {
    return result.tables.computeIfAbsent(title, key -> new ResultTable(title, rowHeading));
  }

  /** The chart of this title, created if it is new. */
  ResultChart curves(String title, String x, String y) {
    return result.curves.computeIfAbsent(
        title, key -> new ResultChart(new ResultTable(title, y), new Chart(title, x, y)));
  }

  /**
   * Runs a part of an experiment. If its data set is missing, that is recorded and it is skipped.
   */
  void unlessMissing(Runnable part) {
    try {
      part.run();
    } catch (PaperDataset.MissingDataException e) {
      result.missing.add(String.valueOf(e.getMessage()));
    }
  }

  /** The same experiment under another seed. */
  ExperimentContext withSeed(long other) {
    return new ExperimentContext(settings, loud, cache, result, other);
  }

  /** The run of the first seed, which makes what all seeds share. */
  ExperimentContext first() {
    return withSeed(settings.seed());
  }

  /** Tells the user what is being measured, and how many seeds are done. */
  void progress(String stage) {
    loud.progress(stage, seed - settings.seed(), settings.seeds());
  }

  /** The full setting or, under {@code quick}, the cheap one. */
  <T> T fullOrQuick(T full, T quick) {
    return settings.quick() ? quick : full;
  }

  /** A paper's number of atoms or, under {@code quick}, a fifth of it. */
  int atoms(int published) {
    return fullOrQuick(published, published / 5);
  }

  /**
   * A teacher that prepares rows as the papers do, whatever the defaults: it only scales them to
   * length 1.
   */
  Teacher.Builder teacher(Method method) {
    return Teacher.builder()
        .method(method)
        .center(Centering.NONE)
        .standardize(false)
        .normalize(true)
        .seed(seed)
        .threads(loud.threads());
  }

  /** A data set's rows as its files hold them; under {@code quick}, a fixed sample of them. */
  LabeledDataset data(PaperDataset set) {
    return settings.quick() ? whole(set).sample(QUICK_ROWS, 0) : whole(set);
  }

  /** All rows of a data set, even under {@code quick}. */
  LabeledDataset whole(PaperDataset set) {
    return cached(LabeledDataset.class, () -> set.read(settings.data(), execution()), set);
  }

  /** A folder of images, such as {@code set12}, which must not be missing. */
  Path folder(String name) {
    return PaperDataset.require(name, settings.data().resolve(name));
  }

  /** Prepares rows as a model does, and codes them. */
  SparseMatrix code(Model model, Coder coder, LabeledDataset data) {
    return coder.code(model.preprocessing().apply(data.rows(), execution()), execution());
  }

  /** The symmetric graph of each row's nearest neighbours, with weights of 1. */
  Graph graph(LabeledDataset data, int neighbors) {
    return cached(
        Graph.class,
        () -> Graph.union(data.nearest(neighbors, execution())),
        data.name(),
        neighbors);
  }

  /** Computes a value, or returns the one cached under the key if the heap had room for it. */
  <T> T cached(Class<T> type, Supplier<T> work, Object... key) {
    List<Object> whole = List.of(type, Arrays.asList(key));
    SoftReference<Object> reference = cache.get(whole);
    Object value = reference == null ? null : reference.get();
    if (value == null) {
      loud.stopIfCancelled();
      value = work.get();
      cache.put(whole, new SoftReference<>(value));
    }
    return type.cast(value);
  }
}
