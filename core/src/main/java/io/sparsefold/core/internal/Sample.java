package io.sparsefold.core.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A uniform sample of a dataset of unknown length, by algorithm R of Vitter, "Random sampling with
 * a reservoir" (1985). The draw depends on the seed and the rows' positions alone.
 *
 * @param positions where each row stands in the dataset, from 0 and rising
 * @param total how many rows the dataset has
 */
public record Sample(MemoryDataset data, int[] positions, long total) {
  /** How many rows are learned from, unless the user says otherwise. */
  public static final int DEFAULT_SIZE = 100_000;

  /** At most {@code size} rows, drawn in one pass that holds no others. */
  public static Sample of(Dataset data, int size, long seed) {
    Require.atLeast("`sample`", size, 1);
    long expected = Math.min(data.knownRows().orElse(0), size);
    Batches.requireHeap(data, expected, "the sample", "lower `sample`");
    SplittableRandom random = new SplittableRandom(seed);
    String work = Locations.at(data.name(), "the sample, so far,");
    List<Drawn> drawn = new ArrayList<>();
    long[] seen = {0};
    double[] bytes = {0};
    data.forEachBatch(
        Batches.rowsFor(data),
        batch -> {
          bytes[0] += Batches.bytes(batch.slice(0, Math.min(batch.size(), size - drawn.size())));
          Limits.requireHeap(1.2 * bytes[0], work, "lower `sample`");
          for (int i = 0; i < batch.size(); i++, seen[0]++) {
            long place = seen[0] < size ? seen[0] : random.nextLong(seen[0] + 1);
            if (place < drawn.size()) {
              drawn.set((int) place, new Drawn(seen[0], batch.slice(i, i + 1)));
            } else if (place < size) {
              drawn.add(new Drawn(seen[0], batch.slice(i, i + 1)));
            }
          }
        });
    drawn.sort(Comparator.comparingLong(Drawn::position));
    int[] positions = drawn.stream().mapToInt(it -> Math.toIntExact(it.position)).toArray();
    Batch rows = Batches.join(drawn.stream().map(Drawn::row).toList(), data.columns());
    return new Sample(picked(data, rows, positions), positions, seen[0]);
  }

  private static MemoryDataset picked(Dataset data, Batch rows, int[] places) {
    return MemoryDataset.of(data, rows, () -> pick(data.labels(), places), true);
  }

  private static List<String> pick(List<String> all, int[] places) {
    return all.isEmpty() ? all : IntStream.of(places).mapToObj(all::get).toList();
  }

  /**
   * The same, with a notice if that is not every row.
   *
   * @param purpose what is done with the rows, such as "learning from"
   */
  public static Sample of(Dataset data, int size, long seed, String purpose, Listener listener) {
    listener.progress("reading", 0, 1);
    Sample sample = of(data, size, seed);
    if (!sample.isWhole()) {
      listener.notice(
          "%s %s of the %s rows; `sample=all` uses every row"
              .formatted(purpose, size, sample.total));
    }
    return sample;
  }

  /** The rows. */
  public Matrix rows() {
    return data.all().rows();
  }

  /** The same sample with other values in its rows. */
  public Sample withRows(Matrix changed) {
    Batch rows = new Batch(changed, data.all().ids());
    return new Sample(MemoryDataset.of(data, rows, data::labels, true), positions, total);
  }

  /** Some of the sample's rows, by their rising places in it. */
  public Sample select(int[] places) {
    Batch some = new Batch(rows().select(places), pick(data.all().ids(), places));
    int[] kept = IntStream.of(places).map(i -> positions[i]).toArray();
    return new Sample(picked(data, some, places), kept, total);
  }

  /** Whether every row was drawn. */
  public boolean isWhole() {
    return positions.length == total;
  }

  private record Drawn(long position, Batch row) {
    Drawn { // A copy of the id, since a view would keep the whole batch's ids alive.
      row = new Batch(row.rows(), List.copyOf(row.ids()));
    }
  }
}
