package io.sparsefold.training.internal.search;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/** Measures how long an encoder takes for a raw row of a batch, on one thread. */
final class LatencyMeter {
  private static final int MAX_ROWS = 512;
  private static final int SETTLED_RUNS = 20;
  private static final long SETTLED_NANOS = 30_000_000L;
  private static final long COMPILING_NANOS = 200_000_000L;
  private static final long LONGEST_NANOS = 3_000_000_000L;

  private final Matrix batch;

  /** The kinds that have been measured, so that the JIT has compiled their code. */
  private final Set<EncoderKind> compiled = new HashSet<>();

  /** The batch is spread evenly over these rows. */
  LatencyMeter(Matrix raw) {
    int size = Math.min(MAX_ROWS, raw.rows());
    batch =
        raw.select(
            IntStream.range(0, size).map(i -> (int) ((long) i * raw.rows() / size)).toArray());
  }

  /** The fastest of many runs, which go on until the JIT has stopped bringing gains. */
  double microseconds(Encoder encoder, EncoderKind kind, ExecutionContext context) {
    long settled = compiled.add(kind) ? COMPILING_NANOS : SETTLED_NANOS;
    encoder.encode(batch); // This builds the index of an encoder that has one.
    long began = System.nanoTime();
    long gained = began;
    long now = began;
    long fastest = Long.MAX_VALUE;
    int sinceGain = 0;
    while ((sinceGain++ < SETTLED_RUNS || now - gained < settled) && now - began < LONGEST_NANOS) {
      context.stopIfCancelled();
      long start = System.nanoTime();
      encoder.encode(batch);
      now = System.nanoTime();
      if (now - start < 0.95 * fastest) {
        gained = now;
        sinceGain = 0;
      }
      fastest = Math.min(fastest, now - start);
    }
    return fastest / 1e3 / batch.rows();
  }
}
