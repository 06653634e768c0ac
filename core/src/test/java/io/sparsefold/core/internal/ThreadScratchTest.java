package io.sparsefold.core.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;

class ThreadScratchTest {
  @Test
  void aThreadKeepsItsOwnBufferUntilTheOwnerIsDropped() throws Exception {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    try {
      WeakReference<float[]> buffer = useAndDrop(pool);
      for (int attempt = 0; attempt < 50 && buffer.get() != null; attempt++) {
        System.gc();
        Thread.sleep(10);
      }
      assertThat(buffer.get()).isNull();
    } finally {
      pool.shutdown();
    }
  }

  private static WeakReference<float[]> useAndDrop(ExecutorService pool) throws Exception {
    ThreadScratch<float[]> scratch = new ThreadScratch<>(() -> new float[8]);
    WeakReference<float[]> buffer = pool.submit(() -> new WeakReference<>(scratch.get())).get();
    System.gc();
    assertThat(pool.submit(() -> scratch.get() == buffer.get()).get()).isTrue();
    assertThat(scratch.get()).isNotSameAs(buffer.get());
    return buffer;
  }
}
