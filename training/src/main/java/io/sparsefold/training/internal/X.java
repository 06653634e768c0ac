package io.sparsefold.training.internal;

final class X {
  static float f(String k, double d) {
    return Float.parseFloat(System.getProperty("x." + k, "" + d));
  }
}
