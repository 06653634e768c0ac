package io.sparsefold.reproduce;

import io.sparsefold.core.internal.Require;
import java.nio.file.Path;

/** The checked settings of a {@link Reproduction.Builder}, with the defaults filled in. */
record ReproductionConfig(Path data, boolean quick, long seed, int seeds, int epochs) {
  ReproductionConfig {
    Require.between("seeds", seeds, 1, 1000);
    Require.atLeast("epochs", epochs, 1);
  }
}
