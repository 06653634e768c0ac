package io.sparsefold.workflows.internal.reproduce;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.workflows.internal.Outputs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reruns the papers' experiments, and saves each as soon as it ends. */
public final class Reproduction {
  private Reproduction() {}

  /**
   * How experiments are run.
   *
   * @param data the folder that holds a folder for each data set
   * @param quick whether to take samples of the data and fewer settings
   * @param seeds how often each figure is measured, with seeds from {@code seed} up
   * @param epochs the most passes that a network makes over its training rows
   */
  public record Settings(Path data, boolean quick, long seed, int seeds, int epochs) {
    /** Checks the ranges. */
    public Settings {
      Require.between("--seeds", seeds, 1, 1000);
      Require.atLeast("--epochs", epochs, 1);
    }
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

  /** Runs the named experiments, or all, and writes NAME.html, NAME.md and NAME.csv for each. */
  public static List<Outcome> run(
      List<String> names, Settings settings, Path output, ExecutionContext context) {
    List<Experiments.Entry> chosen = Experiments.named(names);
    if (!Files.isDirectory(settings.data())) {
      throw new InputException(
          settings.data() + ": is not a folder: --data takes the folder that holds the data sets");
    }
    Outputs.createFolder(output);
    chosen.forEach(entry -> new ResultWriter(output, entry).requireWritable());
    ExperimentContext study = new ExperimentContext(settings, context);
    List<Outcome> outcomes = new ArrayList<>();
    for (Experiments.Entry entry : chosen) {
      context.listener().notice(entry.name() + ": " + entry.title());
      long start = System.nanoTime();
      ExperimentResult findings = new ExperimentResult();
      if (settings.quick()) {
        findings.note(
            "A quick run, on less data and a fifth of the atoms: its figures cannot be compared with the paper's.");
      }
      findings.unlessMissing(() -> entry.experiment().run(study, findings));
      findings
          .missing()
          .forEach(message -> context.listener().warning(entry.name() + ": " + message));
      List<Measurement> figures = findings.figures();
      if (!figures.isEmpty()) {
        new ResultWriter(output, entry).write(findings, settings);
      }
      double seconds = (System.nanoTime() - start) / 1e9;
      outcomes.add(new Outcome(entry.name(), seconds, findings.missing(), figures));
    }
    return outcomes;
  }
}
