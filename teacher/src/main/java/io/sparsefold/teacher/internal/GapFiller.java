package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.teacher.internal.preparation.HiddenValues;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fills the gaps of one job's rows. A λ that was chosen for sparse codes would shrink the filled
 * values, so they are solved for again, with the λ and ridge that best predict hidden values of the
 * first rows with gaps. Not thread-safe.
 */
public final class GapFiller {
  private final Model model;
  private final boolean tunes;
  private final ExecutionContext context;
  private @Nullable Encoder solver;

  /**
   * A filler for a model's codes.
   *
   * @param asked whether the user set the sparsity of this job's codes, which then fill the gaps as
   *     they are
   */
  public GapFiller(Model model, boolean asked, ExecutionContext context) {

    Map<String, Object> taught = model.provenance().settings();
    boolean chosen =
        Stream.of("lambda", "lambda_fraction", "nonzeros", "ridge").anyMatch(taught::containsKey)
            || model.method() == Method.OMP
            || (model.method() == Method.LASSO
                && ((taught.containsKey("missing") && !taught.containsKey("pca"))
                    || Boolean.FALSE.equals(taught.get("learn_dictionary"))));
    this.model = model;
    this.context = context;
    this.tunes = !asked && !chosen && !(model.hasEncoder() && model.requireNetwork().fillsGaps());
  }

  /** Raw rows, with their gaps filled by a model's own exact codes. */
  public static DenseMatrix exactly(Model model, Matrix raw, ExecutionContext context) {
    Encoder solver = solver(model, model.problem().withoutGraph(), context);
    return model.filled(raw, solver.withThreads(context.threads()).encode(raw));
  }

  /** Raw rows as they are, with their gaps filled. */
  public DenseMatrix fill(Matrix raw, SparseMatrix codes) {
    int[] incomplete = Gaps.incomplete(raw, model.ignoredColumns());
    if (!tunes || incomplete.length == 0) {
      return model.filled(raw, codes);
    }
    Matrix some = raw.select(incomplete);
    solver = solver != null ? solver : tuned(some);
    DenseMatrix filled = model.filled(some, solver.encode(some));
    float[][] rows = raw.toDense().array().clone();
    IntStream.range(0, incomplete.length).forEach(i -> rows[incomplete[i]] = filled.row(i));
    return DenseMatrix.of(rows, raw.columns());
  }

  private Encoder tuned(Matrix raw) {
    MaskedPreprocessing masked = new MaskedPreprocessing(model.preprocessing());
    CodingTask task =
        CodingTask.of(
            Dictionary.of(masked.atoms(model.dictionaryMatrix())),
            model.problem().lasso(),
            masked.apply(raw, context));
    Problem best =
        new HiddenValues(List.of(task), masked.offset(), 0, context).best(task.problem(), true);
    return solver(model, best, context);
  }

  private static Encoder solver(Model model, Problem problem, ExecutionContext context) {
    Model posed = model.withProblem(problem);
    return MaskedEncoder.of(posed, ExactCoder.of(posed).encoder(GraphMode.NONE), false, context);
  }
}
