package io.sparsefold.core.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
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
    Reservoir reservoir = new Reservoir(size, seed, data.name());
    data.forEachBatch(Batches.rowsFor(data), reservoir::offer);
    List<Drawn> drawn = reservoir.drawn;
    drawn.sort(Comparator.comparingInt(Drawn::position));
    int[] positions = drawn.stream().mapToInt(Drawn::position).toArray();
    Batch rows = Batches.join(drawn.stream().map(Drawn::row).toList(), data.columns());
    Supplier<List<String>> labels =
        () -> IntStream.of(positions).mapToObj(data.labels()::get).toList();
    return new Sample(MemoryDataset.of(data, rows, labels, true), positions, reservoir.seen);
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
    return new Sample(
        MemoryDataset.of(data, new Batch(changed, data.all().ids()), data::labels, true),
        positions,
        total);
  }

  /** Some of the sample's rows, by their rising places in it. */
  public Sample select(int[] places) {
    List<String> ids = data.all().ids();
    Batch some =
        new Batch(
            rows().select(places),
            ids.isEmpty() ? ids : IntStream.of(places).mapToObj(ids::get).toList());
    Supplier<List<String>> labels =
        () -> IntStream.of(places).mapToObj(data.labels()::get).toList();
    return new Sample(
        MemoryDataset.of(data, some, labels, true),
        IntStream.of(places).map(i -> positions[i]).toArray(),
        total);
  }

  /** Whether every row was drawn. */
  public boolean isWhole() {
    return positions.length == total;
  }

  private record Drawn(int position, Batch row) {}

  private static final class Reservoir {
    private final int size;
    private final SplittableRandom random;
    private final String work;
    private final List<Drawn> drawn = new ArrayList<>();
    private long seen;
    private double bytes;

    Reservoir(int size, long seed, String name) {
      this.size = size;
      this.random = new SplittableRandom(seed);
      this.work = Locations.at(name, "the sample, so far,");
    }

    void offer(Batch batch) {
      if (seen < size) {
        bytes += Batches.bytes(batch.slice(0, (int) Math.min(batch.size(), size - seen)));
        Limits.requireHeap(1.2 * bytes, work, "lower `sample`");
      }
      for (int i = 0; i < batch.size(); i++, seen++) {
        long place = seen < size ? seen : random.nextLong(seen + 1);
        if (place < size) {
          // A copy of the id, since a view would keep the whole batch's ids alive.
          Batch one = batch.slice(i, i + 1);
          Drawn row =
              new Drawn(Math.toIntExact(seen), new Batch(one.rows(), List.copyOf(one.ids())));
          if (seen < size) {
            drawn.add(row);
          } else {
            drawn.set((int) place, row);
          }
        }
      }
    }
  }
}
