package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.Project;
import io.sparsefold.models.internal.preprocessing.Step;
import io.sparsefold.teacher.CodeStatistics;
import io.sparsefold.teacher.internal.preparation.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How well codes describe their rows, and what would help.
 *
 * @param sound whether nothing is wrong, unless that some atoms are spare
 * @param warnings what is wrong, each with the option that helps
 */
public record CodeDiagnostics(CodeStatistics statistics, boolean sound, List<String> warnings) {
  /** Diagnoses codes of prepared rows. */
  public static CodeDiagnostics of(
      Model model, Matrix prepared, SparseMatrix codes, ExecutionContext context) {
    ReconstructionStats fit =
        ReconstructionStats.of(model.method(), model.dictionaryMatrix(), prepared, codes, context);
    Moments moments = Moments.of(prepared);
    CodeStatistics statistics = fit.statistics(moments);
    // A dominant column causes the other faults, and their cures would not help.
    Optional<String> dominant =
        isLearned(model) ? dominantColumn(model, moments) : Optional.empty();
    List<String> warnings =
        new ArrayList<>(dominant.map(List::of).orElseGet(() -> faults(model, statistics, moments)));
    boolean sound = warnings.isEmpty();
    if (dominant.isEmpty()
        && isLearned(model)
        && moments.variance() > 0
        && fit.deadAtoms() > model.atoms() / 4.0
        && codes.rows() >= 3 * model.atoms()) {
      warnings.add(
          "%s of the %s atoms are never used: use fewer `atoms`, or %s"
              .formatted(fit.deadAtoms(), model.atoms(), looser(model)));
    }
    return new CodeDiagnostics(statistics, sound, List.copyOf(warnings));
  }

  /** Says what helps if held-out rows fare far worse than these did, or are wide and fit poorly. */
  public void judge(
      Model model, Matrix prepared, CodeStatistics heldOut, ExecutionContext context) {
    double own = 1 - statistics.explainedVariance();
    double missed = 1 - heldOut.explainedVariance();
    if (!isLearned(model)) {
      return;
    }
    if (missed > 3 * own && missed > own + 0.15) {
      context.warning(
          "the codes explain %s of the variance of held-out rows, against %s of the others': lower `atoms`, or teach from more rows",
          percent(1 - missed), percent(statistics.explainedVariance()));
    } else if (missed > 0.3
        && prepared instanceof DenseMatrix
        && prepared.columns() >= 64
        && model.atoms() < Dictionary.LARGE
        && model.patch() == 0
        && ImageShape.of(prepared).isEmpty()) {
      context.notice(
          "wide, dense rows such as embeddings fit better with many atoms: try `method=omp` `atoms=2048` `nonzeros=16`, and train `encoder=shortlist`, as the manual's page on embeddings has it");
    }
  }

  private static boolean isLearned(Model model) {
    return !Boolean.FALSE.equals(model.provenance().settings().get("learn_dictionary"));
  }

  /** The options that give codes more atoms. */
  private static String looser(Model model) {
    if (model.problem().tolerance() > 0) {
      return "lower `tolerance`";
    }
    return (model.problem().greedy() ? "raise `nonzeros`" : "lower `lambda`")
        + (model.method().usesGraph() && model.gamma() > 0 ? " or `gamma`" : "");
  }

  private static List<String> faults(Model model, CodeStatistics fit, Moments moments) {
    double explained = fit.explainedVariance();
    List<String> warnings = new ArrayList<>();
    String looser = looser(model);
    if (moments.variance() > 0 && explained < 0.5) {
      boolean offset = moments.variance() < 0.2 * moments.energy();
      warnings.add(
          "the codes explain %s of the variance about the mean: %s, or %s"
              .formatted(
                  explained > 0 ? "only " + percent(explained) : "none",
                  looser,
                  !isLearned(model)
                      ? "check that the atoms belong to these rows"
                      : offset
                          ? "use `center=columns`, since the rows are much alike"
                          : "add `atoms`"));
    }
    // Centred rows near their mean rightly have an empty code.
    if (fit.emptyCodes() > 0.05 && moments.variance() > 0 && explained < 0.9) {
      warnings.add(percent(fit.emptyCodes()) + " of the codes are empty: " + looser);
    }
    if (fit.nonzeros() > Math.max(16, model.atoms() / 2.0)
        && !model.problem().greedy()
        && !fillsGaps(model)
        && isLearned(model)) {
      warnings.add(
          "a code uses %s of the atoms, which is not sparse: raise `lambda`, or set `nonzeros`"
              .formatted(percent(fit.nonzeros() / model.atoms())));
    }
    return List.copyOf(warnings);
  }

  private static Optional<String> dominantColumn(Model model, Moments moments) {
    double[] energies = moments.energies();
    for (Step step : model.preprocessing().steps()) {
      energies = step instanceof Project project ? before(project, energies) : energies;
    }
    int top = 0;
    for (int column = 0; column < energies.length; column++) {
      top = energies[column] > energies[top] ? column : top;
    }
    double total = Arrays.stream(energies).sum();
    long others = Arrays.stream(energies).filter(energy -> energy > 0).count() - 1;
    if (others < 1 || energies[top] < Math.max(1, 50.0 / others) * (total - energies[top])) {
      return Optional.empty();
    }
    int[] kept =
        IntStream.range(0, model.inputWidth())
            .filter(j -> !model.ignoredColumns().contains(j))
            .toArray();
    String name = Locations.column(model.columns(), kept[top]);
    return Optional.of(
        ("column %s holds %s of the rows' energy, so the codes say little about the others:"
                + " use `ignore=%s`, or `standardize`")
            .formatted(name, percent(energies[top] / total), name));
  }

  /** Maps the energies of principal components back to the columns. */
  private static double[] before(Project project, double[] energies) {
    double[] traced = new double[project.components().columns()];
    for (int c = 0; c < energies.length; c++) {
      float[] component = project.components().row(c);
      for (int j = 0; j < traced.length; j++) {
        traced[j] += energies[c] * component[j] * component[j];
      }
    }
    return traced;
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.0f%%", 100 * share);
  }

  private static boolean fillsGaps(Model model) {
    return model.provenance().settings().containsKey("missing")
        && !model.provenance().settings().containsKey("lambda");
  }
}
