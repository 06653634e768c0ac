package io.sparsefold.data.internal.images;

/**
 * How an image stores a sample.
 *
 * @param kind as NumPy has it: u for unsigned, i for signed and f for floating point
 */
public record SampleType(char kind, int bits) {
  /** The usual type of a picture. */
  public static final SampleType UINT8 = new SampleType('u', 8);

  /** The type of an image in memory. */
  public static final SampleType FLOAT32 = new SampleType('f', 32);

  /** Whether its range runs from black to white, and so is scaled to run from 0 to 255. */
  public boolean isScaled() {
    return kind == 'u' && bits <= 16;
  }

  /** The stored value of one decoded unit. */
  public double unit() {
    return isScaled() ? ((1 << bits) - 1) / 255.0 : 1;
  }

  @Override
  public String toString() {
    return (kind == 'f' ? "float" : kind == 'i' ? "int" : "uint") + bits;
  }
}
