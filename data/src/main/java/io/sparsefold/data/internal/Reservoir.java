package io.sparsefold.data.internal;

import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.read.Batch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A uniform sample of a stream of rows of unknown length: algorithm R of Vitter, "Random sampling
 * with a reservoir" (1985). The draw depends on the seed and the rows' positions alone, so every
 * format gives the same one.
 */
final class Reservoir {
  private record Drawn(int position, Batch row) {}

  private final int size;
  private final SplittableRandom random;
  private final String source;
  private final List<Drawn> drawn = new ArrayList<>();
  private long seen;
  private double bytes;

  Reservoir(int size, long seed, String source) {
    this.size = size;
    this.random = new SplittableRandom(seed);
    this.source = source;
  }

  void offer(Batch batch) {
    if (seen < size) {
      bytes += batch.slice(0, (int) Math.min(batch.size(), size - seen)).bytes();
      Limits.requireHeap(1.2 * bytes, source + ": the sample, so far,", "lower `sample`");
    }
    for (int i = 0; i < batch.size(); i++, seen++) {
      long place = seen < size ? seen : random.nextLong(seen + 1);
      if (place < size) {
        Drawn row = new Drawn(Math.toIntExact(seen), Batch.of(batch.rows().slice(i, i + 1)));
        if (seen < size) {
          drawn.add(row);
        } else {
          drawn.set((int) place, row);
        }
      }
    }
  }

  Sample sample(int columns) {
    drawn.sort(Comparator.comparingInt(Drawn::position));
    return new Sample(
        Batch.join(drawn.stream().map(Drawn::row).toList(), columns).rows(),
        drawn.stream().mapToInt(Drawn::position).toArray(),
        seen);
  }
}
