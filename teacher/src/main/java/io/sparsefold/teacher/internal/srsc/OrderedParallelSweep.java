package io.sparsefold.teacher.internal.srsc;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.Partitions;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * Visits the rows of a symmetric graph on several threads, with the result of visiting them in
 * order: a row waits for its lower-numbered neighbours, and its higher-numbered ones wait for it.
 *
 * <p>Rows are handed out by the length of the longest chain that they wait for, so that in practice
 * their neighbours are long done.
 */
public final class OrderedParallelSweep {
  private static final int BLOCK = 32;

  /** About as long as a block takes. After that, the other thread has probably lost its core. */
  private static final int SPINS = 2000;

  private final int[][] neighbors;
  private final int[] order;
  private final int levels;

  /** Plans the visits. */
  public OrderedParallelSweep(Graph graph) {
    neighbors = graph.neighbors();
    int[] level = new int[neighbors.length];

    for (int row = 0; row < neighbors.length; row++) {
      for (int other : neighbors[row]) {
        if (other < row) {
          level[row] = Math.max(level[row], level[other] + 1);
        }
      }
    }
    levels = Arrays.stream(level).max().orElse(0) + 1;
    order = Partitions.order(level, levels);
  }

  /** Visits every row once. Each thread makes its own visitor. */
  public void run(ExecutionContext context, Supplier<IntConsumer> visitors) {
    if (context.threads() == 1 || order.length < 2L * BLOCK * levels) {
      new ExecutionContext(1, context.listener()).forEach(order.length, BLOCK, visitors.get());
      return;
    }
    AtomicIntegerArray done = new AtomicIntegerArray(order.length);
    AtomicBoolean failed = new AtomicBoolean();
    new ExecutionContext(context.threads(), Listener.SILENT)
        .blocksWith(
            order.length,
            BLOCK,
            () -> {
              IntConsumer visitor = visitors.get();
              return (from, to) -> {
                try {
                  context.stopIfCancelled();
                  for (int i = from; i < to && awaitTurn(order[i], done, failed); i++) {
                    visitor.accept(order[i]);
                    done.setRelease(order[i], 1);
                  }
                } catch (RuntimeException | Error e) {
                  failed.set(true);
                  throw e;
                }
              };
            });
  }

  /** Whether the row's turn came; it never does once another thread has failed. */
  private boolean awaitTurn(int row, AtomicIntegerArray done, AtomicBoolean failed) {
    for (int other : neighbors[row]) {
      for (int tries = 0; other < row && done.getAcquire(other) == 0; tries++) {
        if (failed.get()) {
          return false;
        }
        if (tries < SPINS) {
          Thread.onSpinWait();
        } else {
          LockSupport.parkNanos(1);
        }
      }
    }
    return true;
  }
}
