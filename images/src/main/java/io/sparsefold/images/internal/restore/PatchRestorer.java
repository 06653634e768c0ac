package io.sparsefold.images.internal.restore;

/** Restores square patches, for {@link OverlapAdd} to put together. Threads may share it. */
interface PatchRestorer {
  /** The side of a patch. */
  int side();

  /** The distance between the corners of neighbouring patches. */
  int stride();

  /** Each pixel's weight within a patch. */
  float[] window();

  /** Replaces each patch by its restoration, and returns their weights. */
  float[] restore(float[][] patches);
}
