package io.sparsefold.reproduce;

import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.OutputFiles;
import java.lang.ref.SoftReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reruns the papers' experiments, and saves each as soon as it ends.
 *
 * <pre>{@code
 * Reproduction.builder(Path.of("data"))
 *     .quick(true)
 *     .build()
 *     .run(List.of("srsc-3"), Path.of("results"), Listener.SILENT);
 * }</pre>
 */
public final class Reproduction {
  private final Builder settings;
  private final Job job;

  private Reproduction(Builder settings, Job job) {
    this.settings = settings;
    this.job = job;
  }

  /** Starts from the defaults, given the folder that holds a folder for each data set. */
  public static Builder builder(Path data) {
    return new Builder(data);
  }

  /**
   * How an experiment went.
   *
   * @param missing the data sets that it had to skip
   * @param figures what it found; none if it was skipped altogether
   * @param tables its tables, in Markdown
   */
  public record Outcome(
      String name,
      double seconds,
      List<String> missing,
      List<Measurement> figures,
      String tables) {}

  /** Each experiment's name, and what it repeats. */
  public static Map<String, String> experiments() {
    Map<String, String> titles = new LinkedHashMap<>();
    Stream.of(Experiment.values()).forEach(one -> titles.put(Require.word(one), one.title));
    return titles;
  }

  /**
   * Runs experiments, and writes NAME.html, NAME.md and NAME.csv for each into a folder.
   *
   * @param names experiments, such as {@code srsc-3}, or papers, such as {@code graphsc}; none
   *     stands for all
   */
  public List<Outcome> run(List<String> names, Path output, Listener listener) {
    List<Experiment> chosen = Experiment.named(names);
    Require.that(
        Files.isDirectory(settings.data), "`data`", "the data sets' folder", settings.data);
    OutputFiles.createFolder(output);
    chosen.forEach(one -> OutputFiles.check(List.of(), one.files(output)));
    Job heard = new Job(job.seed(), job.threads(), listener);
    Map<List<Object>, SoftReference<Object>> cache = new HashMap<>();
    List<Outcome> outcomes = new ArrayList<>();
    for (Experiment experiment : chosen) {
      String name = Require.word(experiment);
      listener.notice(name + ": " + experiment.title);
      long start = System.nanoTime();
      ExperimentResult result = new ExperimentResult();
      for (int s = 0; s < (experiment.repeats() ? settings.seeds() : 1); s++) {
        var run = new ExperimentContext(settings, heard, cache, result, job.seed() + s);
        run.unlessMissing(() -> experiment.measure.accept(run));
      }
      List<String> missing = List.copyOf(result.missing);
      missing.forEach(message -> listener.warning(name + ": " + message));
      if (!result.tables.isEmpty()) {
        OutputFiles.together(
            () -> result.write(experiment.title, legend(), experiment.files(output)));
      }
      double seconds = (System.nanoTime() - start) / 1e9;
      outcomes.add(new Outcome(name, seconds, missing, result.figures(), result.markdown()));
    }
    return outcomes;
  }

  private String legend() {
    return "Mean ± standard deviation over seeds %d to %d; the published figure is in brackets."
            .formatted(job.seed(), job.seed() + settings.seeds() - 1)
        + (settings.quick
            ? " A quick run has less data and fewer atoms, so the two are not comparable."
            : "");
  }

  /** The settings of a reproduction. */
  public static final class Builder extends JobBuilder<Builder> {
    final Path data;
    boolean quick;
    private @Nullable Integer seeds;
    @Nullable Integer epochs;

    private Builder(Path data) {
      this.data = data;
    }

    /** Whether to use samples and fewer settings, whose figures are not comparable to a paper's. */
    public Builder quick(boolean quick) {
      this.quick = quick;
      return this;
    }

    /** How often each figure is measured, from 1 to 1,000; by default 3, or 2 if quick. */
    public Builder seeds(int seeds) {
      this.seeds = Require.between("`seeds`", seeds, 1, 1000);
      return this;
    }

    /** The most epochs of each network; by default 20, or 2 if quick. */
    public Builder epochs(int epochs) {
      this.epochs = Require.atLeast("`epochs`", epochs, 1);
      return this;
    }

    /** Checks the settings. */
    public Reproduction build() {
      return new Reproduction(snapshot(), job());
    }

    int seeds() {
      return Objects.requireNonNullElse(seeds, quick ? 2 : 3);
    }
  }
}
