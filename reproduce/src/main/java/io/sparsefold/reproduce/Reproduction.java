package io.sparsefold.reproduce;

import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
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
import java.util.function.Function;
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
    ExecutionContext execution = job.context(listener);
    List<Experiment> chosen = Experiment.named(names);
    if (!Files.isDirectory(settings.data())) {
      throw new InputException(
          settings.data() + ": is not a folder: `data` takes the folder that holds the data sets");
    }
    OutputFiles.createFolder(output);
    for (Experiment experiment : chosen) {
      Function<String, Path> file = files(output, experiment);
      OutputFiles.check(List.of(), file.apply("html"), file.apply("md"), file.apply("csv"));
    }
    Map<List<Object>, SoftReference<Object>> cache = new HashMap<>();
    List<Outcome> outcomes = new ArrayList<>();
    for (Experiment experiment : chosen) {
      outcomes.add(
          run(
              experiment,
              new ExperimentContext(
                  settings, execution, cache, new ExperimentResult(), settings.seed()),
              output));
    }
    return outcomes;
  }

  private Outcome run(Experiment experiment, ExperimentContext context, Path output) {
    String name = Require.word(experiment);
    Listener listener = context.loud().listener();
    listener.notice(name + ": " + experiment.title);
    long start = System.nanoTime();
    if (settings.quick()) {
      context.note(
          "A quick run, on less data and a fifth of the atoms: its figures cannot be compared with the paper's.");
    }
    for (int run = 0; run < (experiment.repeats() ? settings.seeds() : 1); run++) {
      ExperimentContext seeded = context.withSeed(settings.seed() + run);
      seeded.unlessMissing(() -> experiment.measure.accept(seeded));
    }
    ExperimentResult result = context.result();
    result.missing.forEach(message -> listener.warning(name + ": " + message));
    if (!result.figures().isEmpty()) {
      String legend =
          "Mean ± standard deviation over %d seed%s from %d; the published figure is in brackets."
              .formatted(settings.seeds(), settings.seeds() == 1 ? "" : "s", settings.seed());
      OutputFiles.together(() -> result.write(experiment.title, legend, files(output, experiment)));
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    return new Outcome(
        name, seconds, List.copyOf(result.missing), result.figures(), result.markdown());
  }

  private static Function<String, Path> files(Path folder, Experiment experiment) {
    return extension -> folder.resolve(Require.word(experiment) + "." + extension);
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
