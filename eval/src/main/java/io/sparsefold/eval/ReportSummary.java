package io.sparsefold.eval;

import static io.sparsefold.eval.internal.Page.number;
import static io.sparsefold.eval.internal.Page.percent;
import static io.sparsefold.eval.internal.Page.times;

import io.sparsefold.eval.Evaluation.Verdict;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.internal.EncoderChoice;
import java.util.ArrayList;
import java.util.List;

/** Puts an evaluation into plain words. */
final class ReportSummary {
  /** An objective below this is an exact fit. */
  private static final double ROUNDING = 1e-10;

  private ReportSummary() {}

  /** Summarises an evaluation. */
  static Verdict of(Evaluation evaluation) {
    CoderComparison comparison = evaluation.comparison;
    CoderMetrics teacher = comparison.metricsOf(CoderKind.TEACHER);

    List<String> reasons = new ArrayList<>();
    reasons.add(
        "The true codes explain %s of the rows' variance with %s nonzeros each."
            .formatted(
                percent(evaluation.teacherDiagnostics.statistics().explainedVariance()),
                number(teacher.nonzeros())));

    if (evaluation.drifted || !evaluation.teacherDiagnostics.sound()) {
      String fault =
          evaluation.drifted
              ? "These rows are unlike the training rows"
              : "The true codes describe these rows poorly";
      return new Verdict(false, fault + ": see the warnings.", reasons);
    } else if (comparison.subject() == CoderKind.TEACHER) {
      return new Verdict(true, "The true codes are sound. The model has no encoder yet.", reasons);
    }
    CoderMetrics encoder = comparison.metricsOf(CoderKind.ENCODER);
    double speedUp = comparison.speedUp();
    // Very different codes of matching pursuit fit equally well, so only the fit counts.
    boolean byFit =
        evaluation.model.method() == Method.OMP
            && evaluation.model.encoderInfo().orElseThrow().kind() == EncoderKind.SHORTLIST;
    double misfit = teacher.objective() > 0 ? encoder.objective() / teacher.objective() : 1;
    String miss =
        byFit
            ? "leaves " + percent(misfit) + " of the squared error that the true codes leave"
            : "misses " + percent(encoder.relativeError()) + " of the true codes' energy";
    reasons.add(
        0, "The encoder %s, at %s the exact solver's speed.".formatted(miss, times(speedUp)));
    boolean beaten = false;
    if (evaluation.model.method().usesGraph()) {
      CoderMetrics lasso = comparison.metricsOf(CoderKind.LASSO);
      reasons.add(1, weighed(lasso, encoder));
      beaten = lasso.error() < encoder.error() && lasso.rowsPerSecond() > encoder.rowsPerSecond();
    }
    String fault = null;
    if (beaten) {
      fault = "The plain lasso code is both closer to the true codes and faster than the encoder.";
    } else if (byFit
        && !(encoder.objective() <= (1 + EncoderChoice.CLOSE) * teacher.objective() + ROUNDING)) {
      fault = "The encoder fits worse than the true codes: give it more layers.";
    } else if (!byFit && !(encoder.relativeError() <= EncoderChoice.CLOSE)) {
      fault = "The encoder is far from the true codes: train it further, or use the exact solver.";
    } else if (speedUp < EncoderChoice.WORTHWHILE) {
      fault = "Use the exact solver: the encoder is close, but saves little time.";
    }
    String merit =
        byFit ? "fits nearly as well as the true codes, and is" : "is close to the true codes, and";
    String advice = "Use the encoder: it %s %s as fast.".formatted(merit, times(speedUp));
    return new Verdict(fault == null, fault == null ? advice : fault, reasons);
  }

  private static String weighed(CoderMetrics lasso, CoderMetrics encoder) {
    return "The plain lasso code is %s: it misses %s, at %s the encoder's speed."
        .formatted(
            lasso.error() < encoder.error() ? "closer" : "further off",
            percent(lasso.relativeError()),
            times(lasso.rowsPerSecond() / encoder.rowsPerSecond()));
  }
}
