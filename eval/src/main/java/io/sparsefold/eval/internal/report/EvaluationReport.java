package io.sparsefold.eval.internal.report;

import static io.sparsefold.eval.internal.page.Markup.number;
import static io.sparsefold.eval.internal.page.Markup.percent;

import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.clustering.internal.cluster.GraphClustering;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.Require;
import io.sparsefold.eval.AtomSummary;
import io.sparsefold.eval.CoderKind;
import io.sparsefold.eval.CoderMetrics;
import io.sparsefold.eval.Evaluation;
import io.sparsefold.eval.internal.metrics.CoderComparison;
import io.sparsefold.eval.internal.metrics.ModelEvaluation;
import io.sparsefold.eval.internal.page.Chart;
import io.sparsefold.eval.internal.page.Page;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/** The page of {@code eval --report}: a verdict, and then the evidence for it. */
public final class EvaluationReport {
  /** A relative error this small would only stretch the chart. */
  private static final double ROUNDING = 1e-7;

  private final ModelEvaluation evaluation;
  private final Model model;
  private final CoderComparison comparison;
  private final Page page;

  private EvaluationReport(ModelEvaluation evaluation, String title) {
    this.evaluation = evaluation;
    this.model = evaluation.model();
    this.comparison = evaluation.comparison();
    this.page =
        new Page(
            title,
            "Sparsefold report · %s rows · %s · λ = %s%s"
                .formatted(
                    number(evaluation.raw().rows()),
                    model,
                    number(model.lambda()),
                    model.method().usesGraph() ? ", γ = " + number(model.gamma()) : ""));
  }

  /** Lays an evaluation of some rows out. The labels are theirs, or none. */
  public static Page of(
      ModelEvaluation evaluation,
      String modelName,
      Dataset data,
      List<String> labels,
      List<AtomSummary> atoms) {
    String title = modelName + (data.name().isEmpty() ? "" : " on " + shortName(data));
    EvaluationReport report = new EvaluationReport(evaluation, title);
    report.summary();
    report.errorAndTime();
    Optional<ImageShape> shape = ImageShape.of(data);
    if (shape.isPresent()) {
      // MATLAB flattens a picture column after column.
      boolean matlab =
          data.files().stream().limit(1).anyMatch(file -> file.toString().matches("(?i).*\\.mat"));
      Gallery gallery = new Gallery(evaluation, shape.get(), matlab && data.rowShape().size() != 2);
      report
          .page
          .section("Atoms and reconstructions")
          .figures(
              gallery.atoms(report.usage(CoderKind.TEACHER).ranking()), gallery.reconstructions());
    }
    report.sparsity();
    report.clustering();
    if (!labels.isEmpty()) {
      ClassTable.add(report.page, evaluation, labels);
    }
    if (!atoms.isEmpty()) {
      AtomTable.add(report.page, atoms);
    }
    return report.page;
  }

  /** A report gets passed on, so it does not tell where on a disk the files were. */
  private static String shortName(Dataset data) {
    String name = data.name();
    for (Path file : data.files()) {
      name =
          name.replace(
              file.toString(), Objects.requireNonNullElse(file.getFileName(), file).toString());
    }
    return name;
  }

  private void summary() {
    Evaluation.Verdict verdict = ReportSummary.of(evaluation);
    page.verdict(verdict.good(), verdict.headline(), verdict.reasons());
    evaluation.warnings().forEach(page::warning);
    CoderMetrics subject = comparison.metricsOf(comparison.subject());
    List<Page.Tile> tiles = new ArrayList<>();
    if (model.hasEncoder()) {
      double ratio =
          subject.rowsPerSecond() / comparison.metricsOf(CoderKind.TEACHER).rowsPerSecond();
      tiles.add(new Page.Tile(percent(subject.relativeError()), "relative error"));
      tiles.add(new Page.Tile(ReportSummary.times(ratio), "the teacher's speed"));
    }

    tiles.add(new Page.Tile(number(subject.rowsPerSecond()), "rows a second"));
    tiles.add(new Page.Tile(number(subject.nonzeros()), "nonzeros in a code"));
    tiles.add(
        new Page.Tile(percent(evaluation.diagnostics().explainedVariance()), "variance explained"));
    tiles.add(new Page.Tile(percent(evaluation.neighborRecall()), "of 10 nearest rows kept"));
    page.tiles(tiles);
  }

  private void errorAndTime() {
    String truth =
        evaluation.graph() == GraphMode.NONE ? "" : Require.word(evaluation.graph()) + " ";
    String threads = evaluation.threads() + (evaluation.threads() == 1 ? " thread" : " threads");
    page.section("Error and time")
        .paragraph(
            ("Error is the mean squared distance to the teacher's "
                    + truth
                    + "codes. Times include")
                + " the neighbour search, on "
                + threads
                + ". Numbers beside points count layers or steps.");
    Chart chart = errorAgainstTime();
    List<EncoderInfo.Epoch> history =
        model.hasEncoder() ? model.requireNetwork().history() : List.of();
    if (history.isEmpty()) {
      page.figures(chart);
    } else {
      page.figures(chart, training(history));
    }
    page.table(
        List.of(
            "Coder",
            "Steps",
            "Error",
            "Relative",
            "Support precision",
            "Support recall",
            "Objective",
            "Nonzeros",
            "Rows a second"),
        comparison.metrics().stream().map(EvaluationReport::cells).toList(),
        comparison.metrics().indexOf(comparison.metricsOf(comparison.subject())));
  }

  /** The teacher has no error, which a logarithmic axis cannot show, so its time is a rule. */
  private Chart errorAgainstTime() {
    Chart chart = new Chart("Error against time", "microseconds a row", "error").logX().logY();
    for (CoderKind kind : comparison.codes().keySet()) {
      if (kind == CoderKind.TEACHER) {
        chart.rule(name(kind), 1e6 / comparison.metricsOf(kind).rowsPerSecond());
      } else {
        chart.line(
            name(kind),
            comparison.curves().stream()
                .filter(one -> one.coder() == kind && one.relativeError() > ROUNDING)
                .map(one -> new Chart.Point(1e6 / one.rowsPerSecond(), one.error(), steps(one)))
                .toList());
      }
    }
    return chart;
  }

  private static Chart training(List<EncoderInfo.Epoch> history) {
    double[] epochs = counting(1, history.size());
    double[] training = history.stream().mapToDouble(EncoderInfo.Epoch::trainingError).toArray();
    double[] validation =
        history.stream().mapToDouble(EncoderInfo.Epoch::validationError).toArray();
    return new Chart("Training", "epoch", "error")
        .logY()
        .line("Validation rows", epochs, validation)
        .line("Training rows", epochs, training);
  }

  private void sparsity() {
    Chart sizes = new Chart("Nonzeros in a code", "nonzeros", "% of rows");
    Chart atoms = new Chart("Atom use", "atoms, most used first", "% of rows");
    List<List<String>> lines = new ArrayList<>();
    for (CoderKind kind : EnumSet.of(comparison.subject(), CoderKind.TEACHER)) {
      Usage usage = usage(kind);
      sizes.line(name(kind), counting(0, usage.bySize().length), usage.bySize());
      atoms.line(name(kind), counting(1, model.atoms()), usage.ranked());
      CodeDiagnostics diagnostics =
          kind == CoderKind.TEACHER ? evaluation.teacherDiagnostics() : evaluation.diagnostics();
      lines.add(
          List.of(
              name(kind),
              percent(diagnostics.explainedVariance()),
              number(diagnostics.nonzeros()),
              percent(diagnostics.emptyCodes()),
              "%d of %d (%s)"
                  .formatted(
                      diagnostics.deadAtoms(),
                      model.atoms(),
                      percent((double) diagnostics.deadAtoms() / model.atoms()))));
    }
    page.section("Sparsity and atom use")
        .figures(sizes, atoms)
        .table(
            List.of("Codes", "Variance explained", "Nonzeros", "Empty codes", "Dead atoms"), lines);
  }

  private void clustering() {
    page.section("Clustering");
    List<ClusteringScore> lines = evaluation.clustering();
    if (lines.isEmpty()) {
      page.paragraph("Give the rows' classes with `labels` to see how well the codes cluster.");
      return;
    }
    ClusteringScore best =
        lines.stream().max(Comparator.comparingDouble(ClusteringScore::accuracy)).orElseThrow();
    page.paragraph(
            "Much of what looks like the codes' merit is the neighbour graph's, so read each line"
                + " against the controls. The most accurate line is marked.")
        .table(
            List.of("Clustered", "By", "Accuracy", "NMI", "ARI", "Components"),
            lines.stream().map(EvaluationReport::cells).toList(),
            lines.indexOf(best));
  }

  private Usage usage(CoderKind kind) {
    return Usage.of(model.method(), comparison.codesOf(kind));
  }

  private static List<String> cells(CoderMetrics one) {
    return List.of(
        name(one.coder()),
        steps(one),
        number(one.error()),
        percent(one.relativeError()),
        percent(one.supportPrecision()),
        percent(one.supportRecall()),
        number(one.objective()),
        number(one.nonzeros()),
        number(one.rowsPerSecond()));
  }

  private static List<String> cells(ClusteringScore line) {
    String on =
        line.on().equals(GraphClustering.INPUT)
            ? "Input"
            : name(Require.oneOf("coder", line.on(), CoderKind.class));
    String by =
        switch (line.algorithm()) {
          case AUTO -> "The default algorithm of the cluster command";
          case KMEANS -> "k-means";
          case SUPPORT -> "Spectral, shared support";
          case INNER_PRODUCT -> "Spectral, inner product";
          case NEIGHBORS -> "Spectral, bare neighbour graph";
        };
    return List.of(
        on + (line.control() ? " (control)" : ""),
        by,
        percent(line.accuracy()),
        String.format(Locale.ROOT, "%.3f", line.nmi()),
        String.format(Locale.ROOT, "%.3f", line.ari()),
        Objects.toString(line.components(), ""));
  }

  private static String name(CoderKind kind) {
    return switch (kind) {
      case ENCODER -> "Encoder";
      case TEACHER -> "Teacher (exact)";
      case LASSO -> "Plain lasso";
      case SOLVER_FROM_ZERO -> "Solver from zero";
      case SOLVER_FROM_LASSO -> "Solver from lasso";
    };
  }

  private static String steps(CoderMetrics one) {
    return Objects.toString(one.steps(), "");
  }

  private static double[] counting(int first, int count) {
    return IntStream.range(first, first + count).asDoubleStream().toArray();
  }
}
