package io.sparsefold.workflows;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.internal.cluster.ClusterJob;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Puts rows into clusters. It is immutable settings, and gives the same clusters for a seed on any
 * number of threads. Labels only score the result.
 *
 * <pre>{@code
 * Clustering result = Clusterer.builder().clusters(10).build().cluster(Datasets.open("rows.csv"));
 * int[] clusters = result.assignments();
 * }</pre>
 */
public final class Clusterer {
  private final ClusterJob clustering;
  private final Job job;

  private Clusterer(Builder builder, Job job) {
    this.job = job;
    if (builder.model != null && builder.teacher != null) {
      throw new InputException("`teacher` makes a new model, but `model` gives one: give only one");
    }
    clustering =
        new ClusterJob(
            Require.atLeast("`clusters`", builder.clusters, 1),
            builder.algorithm,
            builder.model,
            builder.exact,
            Objects.requireNonNullElse(builder.teacher, job.configure(Teacher.builder()).build()),
            builder.teacher != null,
            builder.neighbors,
            builder.predictor,
            job.seed());
  }

  /** Starts from the defaults. The number of clusters has none. */
  public static Builder builder() {
    return new Builder();
  }

  /** As {@link #cluster(Dataset, Listener)}, with the builder's listener. */
  public Clustering cluster(Dataset data) {
    return cluster(data, job.listener());
  }

  /** Clusters all rows, which are held in memory. The listener hears of progress and doubts. */
  public Clustering cluster(Dataset data, Listener listener) {
    return new Clustering(clustering.run(data, job.context(listener)));
  }

  /** The settings of a clusterer. One that is out of range throws an {@code InputException}. */
  public static final class Builder extends JobBuilder<Builder> {
    private int clusters;
    private ClusteringAlgorithm algorithm = ClusteringAlgorithm.AUTO;
    private @Nullable Model model;
    private @Nullable Teacher teacher;
    private boolean exact;
    private @Nullable Integer neighbors;
    private boolean predictor;

    private Builder() {}

    /** The number of clusters, from 1 to the number of distinct rows. */
    public Builder clusters(int count) {
      clusters = count;
      return this;
    }

    /** How to cluster; {@code AUTO} by default, which needs no codes. */
    public Builder algorithm(ClusteringAlgorithm chosen) {
      algorithm = chosen;
      return this;
    }

    /** Takes the preprocessing and the codes from this model. */
    public Builder model(Model given) {
      model = given;
      return this;
    }

    /** Takes the preprocessing and the codes from a model that this teacher learns on the rows. */
    public Builder teacher(Teacher given) {
      teacher = given;
      return this;
    }

    /** Whether to use the model's true codes even if it has an encoder; false by default. */
    public Builder exact(boolean wanted) {
      exact = wanted;
      return this;
    }

    /** The neighbours of a row in the spectral algorithms' graphs; by default the model's. */
    public Builder neighbors(int count) {
      neighbors = Require.between("`neighbors`", count, 1, Limits.NEIGHBORS);
      return this;
    }

    /** Whether the result's model gets a predictor of these clusters; false by default. */
    public Builder predictor(boolean wanted) {
      predictor = wanted;
      return this;
    }

    /** Checks the settings. */
    public Clusterer build() {
      return new Clusterer(this, job());
    }
  }
}
