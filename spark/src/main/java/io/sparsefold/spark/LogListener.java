package io.sparsefold.spark;

import io.sparsefold.core.Listener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes notices and warnings to Spark's log, on the driver or on an executor. */
enum LogListener implements Listener {
  INSTANCE;

  private static final Logger LOG = LoggerFactory.getLogger(SparseCoder.class);

  @Override
  public void notice(String message) {
    LOG.info(message);
  }

  @Override
  public void warning(String message) {
    LOG.warn(message);
  }
}
