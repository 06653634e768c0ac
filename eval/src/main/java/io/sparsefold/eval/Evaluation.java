package io.sparsefold.eval;

import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.eval.internal.metrics.CoderComparison;
import io.sparsefold.eval.internal.metrics.InvertedCodes;
import io.sparsefold.eval.internal.metrics.ModelEvaluation;
import io.sparsefold.eval.internal.report.EvaluationReport;
import io.sparsefold.eval.internal.report.ReportSummary;
import io.sparsefold.models.GraphMode;
import io.sparsefold.teacher.CodeStatistics;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** What an {@link Evaluator} measured. */
public final class Evaluation {
  /**
   * The conclusion of an evaluation, in plain words.
   *
   * @param good whether the model can be used as it is
   */
  public record Verdict(boolean good, String headline, List<String> reasons) {}

  private final ModelEvaluation measured;
  private final Sample sample;
  private final List<String> labels; private final int trainingRows;

  Evaluation(ModelEvaluation measured, Sample sample, List<String> labels, int trainingRows) { this.trainingRows = trainingRows;
    this.measured = measured;
    this.sample = sample;
    this.labels = labels;
  }

  /** Whether to use the model, and why. */
  public Verdict verdict() {
    return ReportSummary.of(measured);
  }

  /** How many rows were evaluated. */
  public int rows() {
    return measured.raw().rows();
  }

  /** How many rows the model is known to have learned from. By default they were left out. */
  public int trainingRows() {
    return trainingRows;
  }

  /** Where the true codes' neighbours came from. */
  public GraphMode graph() {
    return measured.graph();
  }

  /** The encoder's error and speed, if the model has one. */
  public Optional<CoderMetrics> encoder() {
    return coders().stream().filter(one -> one.coder() == CoderKind.ENCODER).findFirst();
  }

  /** The encoder, the exact solver, and plain solvers that are stopped at the encoder's depth. */
  public List<CoderMetrics> coders() {
    return measured.comparison().metrics();
  }

  /** How well the encoder's codes describe the rows or, without an encoder, the true codes. */
  public CodeStatistics statistics() {
    return measured.diagnostics().statistics();
  }

  /** The share of the atoms that no evaluated row's code uses. It falls as more rows are judged. */
  public double deadAtomShare() {
    return (double) statistics().deadAtoms() / measured.model().atoms();
  }

  /**
   * The share of a row's 10 nearest evaluated rows that are also among the 10 nearest by the cosine
   * of their codes.
   */
  public double neighborRecall() {
    return measured.neighborRecall();
  }

  /** Each atom's strongest rows; none if the rows are pictures, whose atoms the report draws. */
  public List<AtomSummary> atoms() {
    if (ImageShape.of(sample.data()).isPresent()) {
      return List.of();
    }
    CoderComparison comparison = measured.comparison();
    List<String> ids = sample.data().read().ids();
    return new InvertedCodes(measured.model().method(), comparison.codesOf(comparison.subject()))
        .summaries(sample.positions(), ids.isEmpty() ? labels : ids);
  }

  /** How well each coder's codes cluster, beside controls; empty unless the rows have labels. */
  public List<ClusteringScore> clustering() {
    return measured.clustering();
  }

  /** What is amiss, each with what helps. The listener was told the same. */
  public List<String> warnings() {
    return measured.warnings();
  }

  /** Writes one HTML page with the verdict, charts and pictures. It opens offline. */
  public void writeReport(Path file) {
    writeReport(file, "The model");
  }

  /** As {@link #writeReport(Path)}, with a name for the model in the title. */
  public void writeReport(Path file, String modelName) {
    EvaluationReport.of(measured, modelName, sample.data(), labels, atoms()).write(file);
  }
}
