package io.sparsefold.eval;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.eval.internal.Chart;
import io.sparsefold.eval.internal.CodeErrorMetrics;
import io.sparsefold.eval.internal.Page;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the template of {@code eval --report} shows, beside an evaluation's own figures. */
record EvaluationReport(Evaluation evaluation) {
  /** A relative error this small would only stretch the chart. */
  private static final double ROUNDING = 1e-7;

  private static final int MAX_CLASSES = 20;
  private static final int MAX_ATOMS = 4096;

  /** A line of a table, which may stand out. */
  record Line(String name, Object figures, boolean marked) {}

  /** The first lines of a table, and the number of the others, if there are any. */
  record Excerpt(List<?> lines, @Nullable Integer more) {
    static @Nullable Excerpt of(List<?> all, int most) {
      return all.isEmpty()
          ? null
          : new Excerpt(
              all.stream().limit(most).toList(), all.size() > most ? all.size() - most : null);
    }
  }

  record ClassLine(String name, int rows, CodeErrorMetrics match) {}

  record AtomLine(int atom, int rows, String positive, String negative) {}

  /** A report gets passed on, so it does not tell where on a disk the files were. */
  void write(Path file, String modelName) {
    Model model = evaluation.model;
    String data = evaluation.sample.data().name();
    for (Path source : evaluation.sample.data().files()) {
      data = data.replace(source.toString(), Objects.toString(source.getFileName(), ""));
    }
    String subtitle =
        "Sparsefold report · %s rows · %s · λ = %s"
            .formatted(Page.number(evaluation.rows()), model, Page.number(model.lambda()));
    Page.write(
        file,
        modelName + (data.isEmpty() ? "" : " on " + data),
        subtitle + (model.method().usesGraph() ? ", γ = " + Page.number(model.gamma()) : ""),
        this);
  }

  CoderMetrics subject() {
    return evaluation.comparison.metricsOf(evaluation.comparison.subject());
  }

  String truth() {
    return evaluation.graph() == GraphMode.NONE ? "" : Require.word(evaluation.graph());
  }

  List<Line> coderLines() {
    return evaluation.coders().stream()
        .map(one -> new Line(name(one.coder()), one, one.equals(subject())))
        .toList();
  }

  /** The teacher has no error, which a logarithmic axis cannot show, so its time is a rule. */
  Chart errorAgainstTime() {
    Chart chart = new Chart("Error against time", "microseconds a row", "error").logX().logY();
    for (CoderMetrics coder : evaluation.coders()) {
      if (coder.coder() == CoderKind.TEACHER) {
        chart.rule(name(coder.coder()), 1e6 / coder.rowsPerSecond());
      } else {
        chart.line(
            name(coder.coder()),
            evaluation.comparison.curves().stream()
                .filter(one -> one.coder() == coder.coder() && one.relativeError() > ROUNDING)
                .map(
                    one ->
                        new Chart.Point(
                            1e6 / one.rowsPerSecond(),
                            one.error(),
                            Objects.toString(one.steps(), "")))
                .toList());
      }
    }
    return chart;
  }

  @Nullable Chart training() {
    List<EncoderInfo.Epoch> history =
        evaluation.model.hasEncoder() ? evaluation.model.requireNetwork().history() : List.of();
    Chart chart = new Chart("Training", "epoch", "error").logY();
    chart.line(
        "Validation rows", 1, history.stream().mapToDouble(EncoderInfo.Epoch::validationError));
    chart.line("Training rows", 1, history.stream().mapToDouble(EncoderInfo.Epoch::trainingError));
    return history.isEmpty() ? null : chart;
  }

  @Nullable Gallery gallery() {
    return ImageShape.of(evaluation.sample.data())
        .map(shape -> new Gallery(evaluation, shape))
        .orElse(null);
  }

  List<Chart> sparsity() {
    Chart sizes = new Chart("Nonzeros in a code", "nonzeros", "% of rows");
    Chart atoms = new Chart("Atom use", "atoms, most used first", "% of rows");
    double share = 100.0 / evaluation.rows();
    for (CoderKind kind : EnumSet.of(subject().coder(), CoderKind.TEACHER)) {
      SparseMatrix codes = evaluation.comparison.codesOf(kind);
      int[] nonzeros = new int[codes.rows()];
      Arrays.setAll(
          nonzeros, i -> CodeErrorMetrics.support(evaluation.model.method(), codes.row(i)).length);
      sizes.line(
          name(kind), 0, IntStream.of(Partitions.sizes(nonzeros)).mapToDouble(n -> n * share));
      atoms.line(name(kind), 1, byUse(kind).stream().mapToDouble(atom -> atom.rows() * share));
    }
    return List.of(sizes, atoms);
  }

  List<Line> codeLines() {
    Line teacher = new Line(name(CoderKind.TEACHER), evaluation.teacherDiagnostics, false);
    Line encoder = new Line(name(CoderKind.ENCODER), evaluation.diagnostics, false);
    return evaluation.model.hasEncoder() ? List.of(encoder, teacher) : List.of(teacher);
  }

  List<Line> clusteringLines() {
    List<ClusteringScore> scores = evaluation.clustering();
    double best = scores.stream().mapToDouble(ClusteringScore::accuracy).max().orElse(0);
    return scores.stream()
        .map(one -> new Line(name(one.algorithm()), one, one.accuracy() == best))
        .toList();
  }

  /** The classes on which the encoder errs most come first. */
  @Nullable Excerpt classes() {
    Labels labels = Labels.of(evaluation.labels);
    SparseMatrix truth = evaluation.comparison.codesOf(CoderKind.TEACHER);
    List<ClassLine> lines = new ArrayList<>();
    for (int[] rows : Partitions.members(labels.ids(), labels.classes())) {
      CodeErrorMetrics match =
          CodeErrorMetrics.of(
              evaluation.model.method(), evaluation.codes.select(rows), truth.select(rows));
      lines.add(new ClassLine(labels.names().get(lines.size()), rows.length, match));
    }
    lines.sort(Comparator.comparingDouble(line -> -line.match.relativeError()));
    return Excerpt.of(lines, MAX_CLASSES);
  }

  @Nullable Excerpt meanings() {
    return Excerpt.of(
        byUse(subject().coder()).stream()
            .filter(atom -> atom.rows() > 0)
            .map(atom -> new AtomLine(atom.atom(), atom.rows(), rows(atom, 1), rows(atom, -1)))
            .toList(),
        MAX_ATOMS);
  }

  /** The atoms, with those that a coder uses most first. */
  List<AtomSummary> byUse(CoderKind kind) {
    return evaluation.atomsOf(evaluation.comparison.codesOf(kind)).stream()
        .sorted(Comparator.comparingInt(atom -> -atom.rows()))
        .toList();
  }

  /** The ids of an atom's rows of one sign, each cut to 80 characters. */
  private static String rows(AtomSummary atom, int sign) {
    return atom.strongest().stream()
        .filter(row -> sign * row.value() > 0)
        .map(row -> Objects.requireNonNullElse(row.id(), "row " + row.row()))
        .map(id -> id.replaceFirst("(?s)^(.{80}).+", "$1…"))
        .collect(Collectors.joining(" · "));
  }

  private static String name(ClusteringAlgorithm algorithm) {
    return switch (algorithm) {
      case AUTO -> "The default algorithm of the cluster command";
      case KMEANS -> "k-means";
      case SUPPORT -> "Spectral, shared support";
      case INNER_PRODUCT -> "Spectral, inner product";
      case NEIGHBORS -> "Spectral, bare neighbour graph";
    };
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
}
