package io.sparsefold.workflows;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.internal.restore.ImageRestoration;
import io.sparsefold.workflows.internal.restore.RestorationFiles;
import io.sparsefold.workflows.internal.restore.RestorationJob;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Removes noise from images and fills their holes, by coding their overlapping patches. It is
 * immutable settings, and gives the same pixels for a seed on any number of threads.
 *
 * <pre>{@code
 * Restorer.builder().model(model).build().restore(Path.of("noisy.png"), Path.of("restored.png"));
 * }</pre>
 */
public final class Restorer {
  private final RestorationJob job;
  private final @Nullable Path mask;
  private final @Nullable Path clean;
  private final int threads;

  /**
   * One restored image. The scores are there if a clean image was given, and are of the pixels as
   * they were written. A PSNR is absent if it is infinite, and SSIM if a side is under 7 pixels.
   *
   * @param noise the standard deviation that was given or estimated, in the input's units
   * @param missing the number of pixels that were filled in
   * @param inputPsnr the input's own PSNR, unless it has holes
   */
  public record Restored(
      Path input,
      Path output,
      double noise,
      long missing,
      OptionalDouble inputPsnr,
      OptionalDouble psnr,
      OptionalDouble ssim) {}

  private Restorer(Builder builder) {
    Model model = builder.model == null ? null : builder.model;
    job =
        new RestorationJob(
            new ImageRestoration(model, builder.seed),
            builder.noise,
            builder.estimates,
            RestorationJob.BAND_PIXELS);
    mask = builder.mask;
    clean = builder.clean;
    threads = Require.between("`threads`", builder.threads, 1, 4096);
  }

  /** Starts from the defaults: atoms are learned from each image, and its noise is estimated. */
  public static Builder builder() {
    return new Builder();
  }

  /** As {@link #restore(Path, Path, Listener)}, with nobody listening. */
  public List<Restored> restore(Path input, Path output) {
    return restore(input, output, Listener.SILENT);
  }

  /**
   * Restores an image file, or each image of a folder into a folder with the same names. Colour,
   * depth and transparency stay, if the output's format has them. A .npy file is one unclipped
   * image from 0 to 255, whose NaNs are holes.
   */
  public List<Restored> restore(Path input, Path output, Listener listener) {
    ExecutionContext context = new ExecutionContext(threads, listener);
    return job.run(new RestorationFiles(input, output, mask, clean).each(listener), context);
  }

  /**
   * Restores a grey image in memory, without clipping. The files of {@link Builder#mask} and {@link
   * Builder#clean} do not apply.
   *
   * @param pixels a row for each line of the image, from 0 to 255, with NaN for a hole
   */
  public DenseMatrix restore(Matrix pixels, Listener listener) {
    return job.run(pixels.toDense(), new ExecutionContext(threads, listener));
  }

  /** The settings of a restorer. One that is out of range throws an {@code InputException}. */
  public static final class Builder {
    private @Nullable Model model;
    private @Nullable Double noise;
    private boolean estimates;
    private @Nullable Path mask;
    private @Nullable Path clean;
    private long seed;
    private int threads = Runtime.getRuntime().availableProcessors();

    private Builder() {}

    /**
     * A model of patches. Its encoder is used if it was trained for this kind of damage, and else
     * its dictionary with an exact solver.
     */
    public Builder model(Model given) {
      model = given;
      return this;
    }

    /**
     * The noise's standard deviation, in the image's own units: up to 65,535 for 16 bits. By
     * default it is estimated, but an image with holes is taken to have none, unless the model was
     * trained for both.
     */
    public Builder noise(double deviation) {
      noise = Require.nonNegative("`noise`", deviation);
      estimates = false;
      return this;
    }

    /** Estimates the noise, even in an image with holes. */
    public Builder estimateNoise() {
      noise = null;
      estimates = true;
      return this;
    }

    /** An image that is black where pixels are missing, or a folder with one for each input. */
    public Builder mask(Path image) {
      mask = image;
      return this;
    }

    /** The undamaged image, or a folder of them. It only scores the result. */
    public Builder clean(Path image) {
      clean = image;
      return this;
    }

    /** The seed of every random choice; 0 by default. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** The number of threads; one for each core by default. */
    public Builder threads(int count) {
      threads = count;
      return this;
    }

    /** Checks the settings. */
    public Restorer build() {
      return new Restorer(this);
    }
  }
}
