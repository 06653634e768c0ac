package io.sparsefold.core.internal.graph;

import io.sparsefold.core.SparseVector;

/** The squared distances that define "nearest": in double, with the same bits dense or sparse. */
final class Distances {
  private Distances() {}

  static double squared(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      double difference = (double) a[i] - b[i];
      sum += difference * difference;
    }
    return sum;
  }

  static double squared(SparseVector a, SparseVector b) {
    double sum = 0;
    for (int i = 0, j = 0; i < a.nonzeros() || j < b.nonzeros(); ) {
      int left = i < a.nonzeros() ? a.indices()[i] : Integer.MAX_VALUE;
      int right = j < b.nonzeros() ? b.indices()[j] : Integer.MAX_VALUE;
      double difference = left <= right ? a.values()[i++] : 0;
      difference -= right <= left ? b.values()[j++] : 0;
      sum += difference * difference;
    }
    return sum;
  }
}
