package io.sparsefold.eval;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.eval.internal.Chart;
import io.sparsefold.eval.internal.CodeErrorMetrics;
import io.sparsefold.eval.internal.Page;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the template of {@code eval --report} shows, beside an evaluation's own figures. */
record EvaluationReport(Evaluation evaluation) {
  /** A relative error this small would only stretch the chart. */
  private static final double ROUNDING = 1e-7;

  record ClassLine(String name, int rows, CodeErrorMetrics match) {}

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
    subtitle += model.method().usesGraph() ? ", γ = " + Page.number(model.gamma()) : "";
    Page.write(file, modelName + (data.isEmpty() ? "" : " on " + data), subtitle, this);
  }

  CoderMetrics subject() {
    return evaluation.comparison.metricsOf(evaluation.comparison.subject());
  }

  /** The teacher has no error, which a logarithmic axis cannot show, so its time is a rule. */
  Chart errorAgainstTime() {
    Chart chart = new Chart("Error against time", "microseconds a row", "error").logX().logY();
    for (CoderMetrics coder : evaluation.coders()) {
      if (coder.coder() == CoderKind.TEACHER) {
        chart.rule(Require.word(coder.coder()), 1e6 / coder.rowsPerSecond());
      } else {
        Stream<CoderMetrics> own =
            evaluation.comparison.curves().stream()
                .filter(one -> one.coder() == coder.coder() && one.relativeError() > ROUNDING);
        chart.line(Require.word(coder.coder()), own.map(EvaluationReport::point).toList());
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
        .map(shape -> new Gallery(this, evaluation, evaluation.model, shape))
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
          Require.word(kind),
          0,
          IntStream.of(Partitions.sizes(nonzeros)).mapToDouble(n -> n * share));
      atoms.line(
          Require.word(kind), 1, byUse(kind).stream().mapToDouble(atom -> atom.rows() * share));
    }
    return List.of(sizes, atoms);
  }

  /** The classes on which the encoder errs most come first. */
  List<ClassLine> classes() {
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
    return lines;
  }

  List<AtomSummary> meanings() {
    return byUse(subject().coder()).stream().filter(atom -> atom.rows() > 0).toList();
  }

  /** The atoms, with those that a coder uses most first. */
  List<AtomSummary> byUse(CoderKind kind) {
    return evaluation.atomsOf(evaluation.comparison.codesOf(kind)).stream()
        .sorted(Comparator.comparingInt(atom -> -atom.rows()))
        .toList();
  }

  private static Chart.Point point(CoderMetrics coder) {
    return new Chart.Point(
        1e6 / coder.rowsPerSecond(), coder.error(), Objects.toString(coder.steps(), ""));
  }
}
