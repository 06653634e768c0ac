package io.sparsefold.core.internal;

import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Supplier;

/**
 * Scratch space for each thread, which is freed when either this object or the thread is gone. The
 * values of a plain {@link ThreadLocal} can stay for as long as a pool's threads live.
 */
public final class ThreadScratch<T> {
  private final Supplier<T> factory;
  private final Map<Thread, T> owned = Collections.synchronizedMap(new WeakHashMap<>());

  @SuppressWarnings("ThreadLocalUsage") // A thread holds only an empty reference afterwards.
  private final ThreadLocal<WeakReference<T>> lookup = new ThreadLocal<>();

  /** Scratch space that the factory makes at each thread's first use. */
  public ThreadScratch(Supplier<T> factory) {
    this.factory = factory;
  }

  /** The calling thread's scratch space. */
  public T get() {
    WeakReference<T> known = lookup.get();
    T scratch = known == null ? null : known.get();
    if (scratch == null) {
      scratch = factory.get();
      owned.put(Thread.currentThread(), scratch);
      lookup.set(new WeakReference<>(scratch));
    }
    return scratch;
  }
}
