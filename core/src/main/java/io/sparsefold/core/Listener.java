package io.sparsefold.core;

/** Follows a long job, and can stop it. Its methods may be called from any thread. */
public interface Listener {
  /** Ignores everything, and never cancels. */
  Listener SILENT = new Listener() {};

  /**
   * Gives warnings to the {@link System.Logger} {@code io.sparsefold}. A job without a listener has
   * this one.
   */
  Listener LOG =
      new Listener() {
        @Override
        public void warning(String message) {
          System.getLogger("io.sparsefold").log(System.Logger.Level.WARNING, message);
        }
      };

  /** The named stage has done {@code done} of its {@code total} steps. */
  default void progress(String stage, long done, long total) {}

  /** Something was decided on the user's behalf. */
  default void notice(String message) {}

  /** The result may not be what the user wants. The message names what helps. */
  default void warning(String message) {}

  /**
   * Asked between steps. Once it is true, the job throws {@link
   * java.util.concurrent.CancellationException}.
   */
  default boolean cancelled() {
    return false;
  }
}
