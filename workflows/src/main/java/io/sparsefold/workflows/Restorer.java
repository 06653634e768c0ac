package io.sparsefold.workflows;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Require;
import io.sparsefold.images.Restored;
import io.sparsefold.images.internal.restore.RestorationFiles;
import io.sparsefold.images.internal.restore.RestorationJob;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.List;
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
  private final Builder settings;
  private final RestorationJob restoration;
  private final Job job;

  private Restorer(Builder settings, Job job) {
    this.settings = settings;
    this.job = job;
    int band = RestorationJob.BAND_PIXELS;
    restoration =
        new RestorationJob(settings.model, job.seed(), settings.noise, settings.estimates, band);
  }

  /** Starts from the defaults: atoms are learned from each image, and its noise is estimated. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Restores an image file, or each image of a folder into a folder with the same names. Colour,
   * sign, depth, range and transparency stay, and an output whose format cannot hold them is
   * refused. A .npy file is one unclipped image, whose NaNs are holes.
   */
  public List<Restored> restore(Path input, Path output) {
    Listener listener = job.listener();
    RestorationFiles files = new RestorationFiles(input, output, settings.mask, settings.clean);
    return restoration.run(files.each(listener), job.context(listener));
  }

  /**
   * Restores a grey image in memory, without clipping. It takes neither {@link Builder#mask} nor
   * {@link Builder#clean}.
   *
   * @param pixels a row for each line of the image, from 0 to 255, with NaN for a hole
   */
  public DenseMatrix restore(Matrix pixels, Listener listener) {
    if (settings.mask != null || settings.clean != null) {
      throw new InputException(
          "`mask` and `clean` go with image files: in memory, mark holes with NaN");
    }
    return restoration.run(pixels.toDense(), job.context(listener));
  }

  /** The settings of a restorer. One that is out of range throws an {@code InputException}. */
  public static final class Builder extends JobBuilder<Builder> {
    private @Nullable Model model;
    private @Nullable Double noise;
    private boolean estimates;
    private @Nullable Path mask;
    private @Nullable Path clean;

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

    /** Checks the settings. */
    public Restorer build() {
      return new Restorer(snapshot(), job());
    }
  }
}
