package io.sparsefold.training;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Internal;
import io.sparsefold.core.internal.Require;
import io.sparsefold.training.internal.RecoveryDataset.Source;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * Codes that are known to be true, for a {@link Trainer} or a {@link Tuner} to learn in place of a
 * teacher's. A row is its code times the atoms, plus noise; the trainer's {@code noise} is added
 * afresh whenever a row is used. Rows and codes keep their units. It is immutable.
 *
 * <pre>{@code
 * Model model = Trainer.builder().noise(0.01).build().train(TrueCodes.simulated(atoms, 0.1, false));
 * }</pre>
 */
public final class TrueCodes {
  final Source source;

  private TrueCodes(Source source) {
    this.source = source;
  }

  /** The same, but a negative value is refused. Without one, the encoder is non-negative anyway. */
  @Internal
  public TrueCodes requireNonNegative() {
    return new TrueCodes(
        new Source(source.rows(), source.codes(), source.atoms(), source.sampler(), true));
  }

  /** Rows and their codes, in the same order. The atoms are fitted to them by least squares. */
  public static TrueCodes of(Dataset rows, Dataset codes) {
    return new TrueCodes(new Source(rows, codes, null, null, false));
  }

  /** The same where the atoms are known, one to a row. */
  public static TrueCodes of(Dataset rows, Dataset codes, Matrix atoms) {
    return new TrueCodes(new Source(rows, codes, atoms, null, false));
  }

  /** Codes whose rows are made from these atoms. */
  public static TrueCodes measured(Matrix atoms, Dataset codes) {
    return new TrueCodes(new Source(null, codes, atoms, null, false));
  }

  /**
   * Fresh codes in which each value is nonzero with a chance, and then standard normal or its
   * magnitude.
   */
  public static TrueCodes simulated(Matrix atoms, double share, boolean nonNegative) {
    Require.that(share > 0 && share <= 1, "`simulate`", "above 0 and at most 1", share);
    return sampled(
        atoms,
        random -> {
          float[] code = new float[atoms.rows()];
          for (int atom = 0; atom < code.length; atom++) {
            double value = random.nextDouble() < share ? random.nextGaussian() : 0;
            code[atom] = (float) (nonNegative ? Math.abs(value) : value);
          }
          return code;
        });
  }

  /**
   * Fresh codes from a sampler. One thread at a time calls it. It must use no other chance than it
   * is given, or a run cannot be repeated or resumed.
   */
  public static TrueCodes sampled(Matrix atoms, Function<RandomGenerator, float[]> sampler) {
    return new TrueCodes(new Source(null, null, atoms, sampler, false));
  }
}
