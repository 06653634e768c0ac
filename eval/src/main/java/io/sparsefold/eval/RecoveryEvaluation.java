package io.sparsefold.eval;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.eval.internal.Chart;
import io.sparsefold.eval.internal.CodeErrorMetrics;
import io.sparsefold.eval.internal.Page;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.teacher.internal.KnownCodes;
import io.sparsefold.teacher.internal.LeastSquares;
import io.sparsefold.teacher.internal.Stopwatch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How near an encoder comes to codes that are known to be true, beside the lasso, matching pursuit
 * and the best linear map. Each of those is given its best setting on these very rows.
 */
public final class RecoveryEvaluation {
  /** A difference in dB that is worth a word. */
  private static final double NOTABLE = 0.2;

  /** The least relative error that float32 can show. */
  private static final double ROUNDING = 1e-15;

  private static final int TIMED_ROWS = 256;

  /**
   * How one coder did.
   *
   * @param coder {@code encoder}, {@code lasso}, {@code omp} or {@code linear}
   * @param setting its layers, λ, tolerance or ridge
   * @param errorDb 10·log₁₀(Σ‖ẑ − z‖² / Σ‖z‖²)
   * @param microseconds the time for a prepared row of a batch, on one thread
   */
  public record Score(
      String coder,
      Number setting,
      double errorDb,
      double supportPrecision,
      double supportRecall,
      double microseconds) {}

  private record Entry(String name, Number setting, CodeErrorMetrics match, Runnable job) {
    Score score(double microseconds) {
      double decibels = 10 * Math.log10(Math.max(ROUNDING, match.relativeError()));
      return new Score(name, setting, decibels, match.precision(), match.recall(), microseconds);
    }
  }

  private final Model model;
  private final KnownCodes known;
  private final Matrix timed;
  private final List<Score> depths;
  private final List<Score> rivals;

  RecoveryEvaluation(
      Model model, Matrix prepared, SparseMatrix truth, boolean curves, ExecutionContext context) {
    this.model = model;
    this.known = new KnownCodes(Dictionary.of(model.dictionaryMatrix()), prepared, truth);
    this.timed = prepared.slice(0, Math.min(TIMED_ROWS, prepared.rows()));
    List<Entry> entries = new ArrayList<>();
    int depth = model.requireNetwork().layers();
    for (int layers = curves ? 1 : depth; layers <= depth; layers++) {
      entries.add(entry("encoder", layers, EncoderFactory.coder(model, layers), context));
    }
    int encoders = entries.size();
    Problem lasso = known.bestLasso(model.problem().nonNegative(), context);
    entries.add(entry("lasso", lasso.lambda(), known.solver(lasso), context));
    Problem pursuit = known.bestPursuit(model.problem().nonNegative(), context);
    entries.add(entry("omp", pursuit.tolerance(), known.solver(pursuit), context));
    entries.add(linear());
    double[] seconds = Stopwatch.seconds(entries.stream().map(Entry::job).toList(), context);
    List<Score> scores =
        IntStream.range(0, seconds.length)
            .mapToObj(i -> entries.get(i).score(1e6 * seconds[i] / timed.rows()))
            .toList();
    this.depths = scores.subList(0, encoders);
    this.rivals = scores.subList(encoders, scores.size());
  }

  /** How many rows were evaluated. */
  public int rows() {
    return known.rows().rows();
  }

  /** The encoder's figures. */
  public Score encoder() {
    return depths.get(depths.size() - 1);
  }

  /** Those of the encoder, the lasso, matching pursuit and the linear map, in that order. */
  public List<Score> coders() {
    return Stream.concat(Stream.of(encoder()), rivals.stream()).toList();
  }

  /** Whether the encoder or another coder comes nearest. */
  public Evaluation.Verdict verdict() {
    Score best = Collections.min(rivals, Comparator.comparingDouble(Score::errorDb));
    double lead = best.errorDb - encoder().errorDb;
    String speed =
        "at %s its speed".formatted(Page.times(best.microseconds / encoder().microseconds));
    String headline =
        lead > NOTABLE
            ? "Use the encoder: it is %s dB nearer to the true codes than the best other coder, %s, %s."
                .formatted(Page.number(lead), name(best), speed)
            : lead < -NOTABLE
                ? "The encoder is beaten by %s, by %s dB. It runs %s."
                    .formatted(name(best), Page.number(-lead), speed)
                : "The encoder is as near to the true codes as %s, %s."
                    .formatted(name(best), speed);
    List<String> reasons =
        coders().stream()
            .map(one -> "The error of %s is %s dB.".formatted(name(one), Page.number(one.errorDb)))
            .toList();
    return new Evaluation.Verdict(lead >= -NOTABLE, headline, reasons);
  }

  /** Writes one HTML page with the verdict, and the error against layers and against time. */
  public void writeReport(Path file, String modelName) {
    String subtitle = "Sparsefold report · %s rows · %s".formatted(Page.number(rows()), model);
    Page.write(file, modelName + " against the true codes", subtitle, this);
  }

  /** The report's charts. */
  List<Chart> charts() {
    Chart byDepth = new Chart("Error against layers", "layers", "dB");
    Chart byTime = new Chart("Error against time", "microseconds a row", "dB").logX();
    BiFunction<Number, Score, Chart.Point> at =
        (x, of) -> new Chart.Point(x.doubleValue(), of.errorDb, "");
    byDepth.line("encoder", depths.stream().map(one -> at.apply(one.setting, one)).toList());
    byTime.line("encoder", depths.stream().map(one -> at.apply(one.microseconds, one)).toList());
    for (Score rival : rivals) {
      byDepth.line(rival.coder, List.of(at.apply(1, rival), at.apply(encoder().setting, rival)));
      byTime.line(rival.coder, List.of(at.apply(rival.microseconds, rival)));
    }
    return List.of(byDepth, byTime);
  }

  private Entry entry(String name, Number setting, Coder coder, ExecutionContext context) {
    context.progress("coding by " + name, 0, 1);
    CodeErrorMetrics match =
        CodeErrorMetrics.of(Method.LASSO, coder.code(known.rows(), context.quiet()), known.codes());
    return new Entry(name, setting, match, () -> coder.code(timed, ExecutionContext.SERIAL));
  }

  /**
   * The best of the maps that know only the atoms, and of those fitted to pairs. Each half of the
   * rows is coded by a map that was fitted to the other, since it would fit its own too well.
   */
  private Entry linear() {
    Matrix rows = known.rows();
    SparseMatrix codes = known.codes();
    int half = rows() / 2;
    LeastSquares plain = LeastSquares.inverting(model.dictionaryMatrix());
    LeastSquares first = new LeastSquares(rows.slice(0, half), codes.slice(0, half));
    LeastSquares second = new LeastSquares(rows.slice(half, rows()), codes.slice(half, rows()));
    List<Entry> entries = new ArrayList<>();
    for (double ridge : LeastSquares.RIDGES) {
      for (List<LeastSquares> fits : List.of(List.of(plain, plain), List.of(second, first))) {
        List<PackedMatrix> maps =
            fits.stream().map(fit -> PackedMatrix.of(fit.solve(ridge))).toList();
        float[][] found = new float[rows()][];
        Arrays.setAll(found, i -> maps.get(i < half ? 0 : 1).product(rows.slice(i, i + 1)).row(0));
        CodeErrorMetrics match =
            CodeErrorMetrics.of(Method.LASSO, DenseMatrix.of(found).toSparse(), codes);
        entries.add(new Entry("linear", ridge, match, () -> maps.get(0).product(timed)));
      }
    }
    return Collections.min(entries, Comparator.comparingDouble(entry -> entry.match.error()));
  }

  private static String name(Score score) {
    return switch (score.coder) {
      case "omp" -> "OMP";
      case "linear" -> "a linear map";
      default -> "the " + score.coder;
    };
  }
}
