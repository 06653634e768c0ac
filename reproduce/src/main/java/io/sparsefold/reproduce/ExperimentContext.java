package io.sparsefold.reproduce;

import io.sparsefold.core.internal.ExecutionContext;
import java.lang.ref.SoftReference;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * What experiments share: the data, the seeds, and the results that more than one of them needs.
 */
final class ExperimentContext {
  private static final int QUICK_ROWS = 600;

  private final ReproductionConfig settings;
  private final ExecutionContext execution;
  private final Map<List<Object>, SoftReference<Object>> cache = new HashMap<>();

  ExperimentContext(ReproductionConfig settings, ExecutionContext execution) {
    this.settings = settings;
    this.execution = execution;
  }

  /** The threads to work with, and a listener that passes on only cancellation. */
  ExecutionContext execution() {
    return execution.quiet();
  }

  /** Tells the user how far an experiment is. */
  void progress(String stage, long done, long total) {
    execution.progress(stage, done, total);
  }

  /** The seeds over which every figure is repeated. */
  long[] seeds() {
    return LongStream.range(0, settings.seeds()).map(i -> settings.seed() + i).toArray();
  }

  /** The full setting or, under {@code quick}, the cheap one. */
  <T> T fullOrQuick(T full, T quick) {
    return settings.quick() ? quick : full;
  }

  /** A paper's number of atoms or, under {@code quick}, a fifth of it. */
  int atoms(int published) {
    return fullOrQuick(published, published / 5);
  }

  /** The passes that a network makes over its training rows. */
  int epochs() {
    return settings.epochs();
  }

  /** A data set's rows as its files hold them; under {@code quick}, a fixed sample of them. */
  LabeledDataset data(PaperDataset set) {
    return settings.quick() ? whole(set).sample(QUICK_ROWS, 0) : whole(set);
  }

  /** All rows of a data set, even under {@code quick}. */
  LabeledDataset whole(PaperDataset set) {
    return cached(LabeledDataset.class, () -> set.read(settings.data(), execution()), set);
  }

  /**
   * A folder of images, such as {@code set12}. Throws {@link PaperDataset.MissingDataException} if
   * it is not there.
   */
  Path folder(String name) {
    return PaperDataset.require(name, settings.data().resolve(name));
  }

  /** Computes a value, or returns the one cached under the key if the heap had room for it. */
  <T> T cached(Class<T> type, Supplier<T> work, Object... key) {
    List<Object> whole = List.of(type, Arrays.asList(key));
    SoftReference<Object> reference = cache.get(whole);
    Object value = reference == null ? null : reference.get();
    if (value == null) {
      execution.stopIfCancelled();
      value = work.get();
      cache.put(whole, new SoftReference<>(value));
    }
    return type.cast(value);
  }
}
