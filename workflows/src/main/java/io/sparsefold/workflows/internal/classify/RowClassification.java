package io.sparsefold.workflows.internal.classify;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.data.internal.Labels;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.data.internal.read.Batch;
import io.sparsefold.eval.internal.classify.ArdKernel;
import io.sparsefold.eval.internal.classify.LabelPredictor;
import io.sparsefold.eval.internal.classify.LabelPropagation;
import io.sparsefold.eval.internal.classify.Split;
import io.sparsefold.eval.internal.clustering.Similarity;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.teacher.Lesson;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.workflows.internal.DataInput;
import io.sparsefold.workflows.internal.Taught;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Classifies rows by their codes. A model is taught on the training rows alone, without labels. */
public record RowClassification(ClassifyConfig plan, Teacher.Builder teacher, Kind kind) {
  /** The classifier. */
  public enum Kind {
    /** A linear SVM on the codes, as in Zheng et al. (2011). */
    SVM,
    /** Label propagation over support similarity, as in Yang et al. (2017). */
    PROPAGATION
  }

  private record Rows(
      Batch batch, List<String> columns, List<Integer> ignored, @Nullable Labels labels) {}

  /** The training rows and then the test rows, prepared and coded. */
  private record Coded(StoredModel model, Matrix rows, SparseMatrix codes, String name) {}

  /** Scores the classifiers, and writes the predictions. */
  public ClassificationResult run(ExecutionContext context) {
    StoredModel given = plan.model() == null ? null : StoredModel.of(Model.load(plan.model()));
    DataInput data = plan.data();
    Rows training =
        read(
            given == null ? data.open(context.listener()) : data.openFor(given, context.listener()),
            true);
    Rows test = readTest(training, context);
    KnownLabels answers =
        plan.checked(
            KnownLabels.of(
                data.toString(),
                Objects.requireNonNull(training.labels),
                test.batch.size(),
                test.labels,
                plan.unlabelled()),
            context);
    Coded coded =
        given == null ? taught(training, test, context) : coded(given, training, test, context);
    List<ClassificationResult.Line> lines =
        kind == Kind.SVM ? separate(coded, answers, context) : propagate(coded, answers, context);
    ClassificationResult verdict =
        new ClassificationResult(answers, plan.protocol().describe(answers), lines);
    if (plan.output() != null) {
      List<String> ids = (plan.test() != null ? test : training).batch.ids();
      String idName = ids.isEmpty() ? "row" : String.valueOf(data.options().idColumn());
      verdict.writePredictions(plan.output(), idName, i -> ids.isEmpty() ? i + 1 : ids.get(i));
    }
    return verdict;
  }

  private static Rows read(RowSource opened, boolean labelled) {
    try (RowSource source = opened) {
      Labels labels = labelled ? source.labels() : null;
      return new Rows(source.readWithIds(), source.columnNames(), source.ignored(), labels);
    }
  }

  private Rows readTest(Rows training, ExecutionContext context) {
    DataInput test = plan.test();
    if (test == null) {
      return new Rows(training.batch.slice(0, 0), training.columns, training.ignored, null);
    }
    int width = training.batch.rows().columns();
    DataInput matched = test.matching(width, training.columns, training.ignored);
    return read(matched.open(context.listener()), test.options().labels() != null);
  }

  private Coded taught(Rows training, Rows test, ExecutionContext context) {
    Teacher built = Taught.withColumns(teacher, training.columns, training.ignored).build();
    Lesson lesson =
        plan.data().blame(() -> built.teachAndCode(training.batch.rows(), context.listener()));
    StoredModel model = StoredModel.of(lesson.model());
    return exactly(
        model, prepared(model, plan.data(), training, context), lesson.codes(), test, context);
  }

  private Coded coded(StoredModel model, Rows training, Rows test, ExecutionContext context) {
    Matrix rows = prepared(model, plan.data(), training, context);
    if (model.network() != null && !plan.exact()) {
      Matrix all = stacked(rows, preparedTest(model, test, context));
      String name = Require.word(model.network().kind()) + " encoder's codes";
      return new Coded(model, all, EncoderFactory.coder(model).code(all, context), name);
    }
    // Coded as new rows, the model's own rows would each be their own neighbour.
    ReferenceSet reference = model.reference();
    SparseMatrix codes =
        reference != null && reference.rows().equals(rows)
            ? reference.codes()
            : solver(model).code(rows, context);
    return exactly(model, rows, codes, test, context);
  }

  private Coded exactly(
      StoredModel model, Matrix rows, SparseMatrix codes, Rows test, ExecutionContext context) {
    String name = Require.word(model.method()) + " codes";
    if (test.batch.size() == 0) {
      return new Coded(model, rows, codes, name);
    }
    Matrix more = preparedTest(model, test, context);
    SparseMatrix all = stacked(codes, solver(model).code(more, context)).toSparse();
    return new Coded(model, stacked(rows, more), all, name);
  }

  private static Coder solver(StoredModel model) {
    return ExactCoder.of(model).coder(GraphMode.REFERENCE);
  }

  private Matrix preparedTest(StoredModel model, Rows test, ExecutionContext context) {
    return prepared(model, plan.test() != null ? plan.test() : plan.data(), test, context);
  }

  private static Matrix prepared(
      StoredModel model, DataInput data, Rows rows, ExecutionContext context) {
    return data.blame(() -> model.preprocessing().apply(rows.batch.rows(), context));
  }

  private static Matrix stacked(Matrix top, Matrix bottom) {
    return Batch.join(List.of(Batch.of(top), Batch.of(bottom)), top.columns()).rows();
  }

  private List<ClassificationResult.Line> separate(
      Coded coded, KnownLabels answers, ExecutionContext context) {
    List<ClassificationResult.Line> lines = new ArrayList<>();
    lines.add(line(coded.name, plan.svm(coded.codes, answers, context), answers, context));
    if (plan.baselines()) {
      try {
        lines.add(line("input", plan.svm(coded.rows, answers, context), answers, context));
      } catch (InputException tooLarge) {
        context.listener().warning("left out the SVM on the input: " + tooLarge.getMessage());
      }
    }
    return lines;
  }

  private List<ClassificationResult.Line> propagate(
      Coded coded, KnownLabels answers, ExecutionContext context) {
    Problem.Edges settings = coded.model.problem().edges();
    Graph edges =
        Graph.union(
            NeighborIndex.of(coded.rows, settings.exact(), context)
                .searchSelf(settings.neighbors(), context));
    LabelPropagation support =
        new LabelPropagation(Similarity.support(coded.codes, edges), coded.rows);
    warnOfUnreached(support, answers, context);
    List<ClassificationResult.Line> lines = new ArrayList<>();
    lines.add(line("support of " + coded.name, support, answers, context));
    if (plan.baselines()) {
      ArdKernel gaussian = ArdKernel.gaussian(coded.rows, edges);
      Graph adapted = gaussian.adapted(plan.protocol().seed(), context).graph();
      lines.add(
          line(
              "Gaussian kernel",
              new LabelPropagation(gaussian.graph(), coded.rows),
              answers,
              context));
      lines.add(
          line(
              "manifold-based similarity",
              new LabelPropagation(adapted, coded.rows),
              answers,
              context));
    }
    return lines;
  }

  private void warnOfUnreached(
      LabelPropagation propagation, KnownLabels answers, ExecutionContext context) {
    int[] shown =
        answers.hasOpenRows() ? answers.shown() : plan.protocol().splits(answers).get(0).shown();
    int unreached = propagation.unreached(shown);
    if (unreached > (shown.length - Split.labelled(shown).length) / 20) {
      context
          .listener()
          .warning(
              ("no path joins %d of the %d rows to a label, so they take their nearest row's class:"
                      + " raise `neighbors`, or lower `gamma` or `lambda`")
                  .formatted(unreached, shown.length));
    }
  }

  private ClassificationResult.Line line(
      String name, LabelPredictor classifier, KnownLabels answers, ExecutionContext context) {
    return new ClassificationResult.Line(
        name, plan.protocol().score(name, classifier, answers, context), null);
  }
}
