package io.sparsefold.reproduce;

import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.data.OutputFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
  private final ReproductionConfig settings;
  private final Job job;

  private Reproduction(ReproductionConfig settings, Job job) {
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
   */
  public record Outcome(
      String name, double seconds, List<String> missing, List<Measurement> figures) {}

  /** Each experiment's name, and what it repeats. */
  public static Map<String, String> experiments() {
    Map<String, String> titles = new LinkedHashMap<>();
    Experiments.ALL.forEach(entry -> titles.put(entry.name(), entry.title()));
    return titles;
  }

  /**
   * Runs experiments, and writes NAME.html, NAME.md and NAME.csv for each into a folder.
   *
   * @param names experiments, such as {@code srsc-3}, or papers, such as {@code graphsc}; none
   *     stands for all
   */
  public List<Outcome> run(List<String> names, Path output, Listener listener) {
    ExecutionContext execution = job.context(listener);
    List<Experiments.Entry> chosen = Experiments.named(names);
    if (!Files.isDirectory(settings.data())) {
      throw new InputException(
          settings.data() + ": is not a folder: `data` takes the folder that holds the data sets");
    }
    OutputFiles.createFolder(output);
    chosen.forEach(entry -> new ResultWriter(output, entry).requireWritable());
    ExperimentContext context = new ExperimentContext(settings, execution);
    List<Outcome> outcomes = new ArrayList<>();
    for (Experiments.Entry entry : chosen) {
      listener.notice(entry.name() + ": " + entry.title());
      long start = System.nanoTime();
      ExperimentResult result = new ExperimentResult();
      if (settings.quick()) {
        result.note(
            "A quick run, on less data and a fifth of the atoms: its figures cannot be compared with the paper's.");
      }
      result.unlessMissing(() -> entry.experiment().run(context, result));
      result.missing().forEach(message -> listener.warning(entry.name() + ": " + message));
      List<Measurement> figures = result.figures();
      if (!figures.isEmpty()) {
        new ResultWriter(output, entry).write(result, settings);
      }
      double seconds = (System.nanoTime() - start) / 1e9;
      outcomes.add(new Outcome(entry.name(), seconds, result.missing(), figures));
    }
    return outcomes;
  }

  /** The settings of a reproduction. */
  public static final class Builder extends JobBuilder<Builder> {
    private final Path data;
    private boolean quick;
    private @Nullable Integer seeds;
    private @Nullable Integer epochs;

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
      this.seeds = seeds;
      return this;
    }

    /** The most epochs of each network; by default 20, or 2 if quick. */
    public Builder epochs(int epochs) {
      this.epochs = epochs;
      return this;
    }

    /** Checks the settings. */
    public Reproduction build() {
      return new Reproduction(
          new ReproductionConfig(
              data,
              quick,
              job().seed(),
              Objects.requireNonNullElse(seeds, quick ? 2 : 3),
              Objects.requireNonNullElse(epochs, quick ? 2 : 20)),
          job());
    }
  }
}
