package io.sparsefold.workflows.internal.classify;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.data.internal.Labels;
import io.sparsefold.data.internal.Source;
import io.sparsefold.data.internal.read.Batch;
import io.sparsefold.eval.internal.classify.Classifier;
import io.sparsefold.eval.internal.classify.ColumnKernel;
import io.sparsefold.eval.internal.classify.LabelPropagation;
import io.sparsefold.eval.internal.classify.Split;
import io.sparsefold.eval.internal.clustering.Similarity;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.Reference;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.Networks;
import io.sparsefold.teacher.Lesson;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoding;
import io.sparsefold.workflows.internal.Data;
import io.sparsefold.workflows.internal.Taught;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Classifies rows by their codes. A model is taught on the training rows alone, without labels. */
public record RowClassification(Plan plan, Teacher.Builder teacher, Kind kind) {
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
  public Verdict run(Run run) {
    StoredModel given = plan.model() == null ? null : StoredModel.of(Model.load(plan.model()));
    Data data = plan.data();
    Rows training =
        read(given == null ? data.open(run.listener()) : data.openFor(given, run.listener()), true);
    Rows test = readTest(training, run);
    Answers answers =
        plan.checked(
            Answers.of(
                data.toString(),
                Objects.requireNonNull(training.labels),
                test.batch.size(),
                test.labels,
                plan.unlabelled()),
            run);
    Coded coded = given == null ? taught(training, test, run) : coded(given, training, test, run);
    List<Verdict.Line> lines =
        kind == Kind.SVM ? separate(coded, answers, run) : propagate(coded, answers, run);
    Verdict verdict = new Verdict(answers, plan.protocol().describe(answers), lines);
    if (plan.output() != null) {
      List<String> ids = (plan.test() != null ? test : training).batch.ids();
      String idName = ids.isEmpty() ? "row" : String.valueOf(data.options().idColumn());
      verdict.writePredictions(plan.output(), idName, i -> ids.isEmpty() ? i + 1 : ids.get(i));
    }
    return verdict;
  }

  private static Rows read(Source opened, boolean labelled) {
    try (Source source = opened) {
      Labels labels = labelled ? source.labels() : null;
      return new Rows(source.readWithIds(), source.columnNames(), source.ignored(), labels);
    }
  }

  private Rows readTest(Rows training, Run run) {
    Data test = plan.test();
    if (test == null) {
      return new Rows(training.batch.slice(0, 0), training.columns, training.ignored, null);
    }
    int width = training.batch.rows().columns();
    Data matched = test.matching(width, training.columns, training.ignored);
    return read(matched.open(run.listener()), test.options().labels() != null);
  }

  private Coded taught(Rows training, Rows test, Run run) {
    Teacher built = Taught.withColumns(teacher, training.columns, training.ignored).build();
    Lesson lesson =
        plan.data().blame(() -> built.teachAndCode(training.batch.rows(), run.listener()));
    StoredModel model = StoredModel.of(lesson.model());
    return exactly(model, prepared(model, plan.data(), training, run), lesson.codes(), test, run);
  }

  private Coded coded(StoredModel model, Rows training, Rows test, Run run) {
    Matrix rows = prepared(model, plan.data(), training, run);
    if (model.network() != null && !plan.exact()) {
      Matrix all = stacked(rows, preparedTest(model, test, run));
      String name = Require.word(model.network().kind()) + " encoder's codes";
      return new Coded(model, all, Networks.coder(model).code(all, run), name);
    }
    // Coded as new rows, the model's own rows would each be their own neighbour.
    Reference reference = model.reference();
    SparseMatrix codes =
        reference != null && reference.rows().equals(rows)
            ? reference.codes()
            : solver(model).code(rows, run);
    return exactly(model, rows, codes, test, run);
  }

  private Coded exactly(StoredModel model, Matrix rows, SparseMatrix codes, Rows test, Run run) {
    String name = Require.word(model.method()) + " codes";
    if (test.batch.size() == 0) {
      return new Coded(model, rows, codes, name);
    }
    Matrix more = preparedTest(model, test, run);
    SparseMatrix all = stacked(codes, solver(model).code(more, run)).toSparse();
    return new Coded(model, stacked(rows, more), all, name);
  }

  private static Coder solver(StoredModel model) {
    return ExactCoding.of(model).coder(GraphMode.REFERENCE);
  }

  private Matrix preparedTest(StoredModel model, Rows test, Run run) {
    return prepared(model, plan.test() != null ? plan.test() : plan.data(), test, run);
  }

  private static Matrix prepared(StoredModel model, Data data, Rows rows, Run run) {
    return data.blame(() -> model.preprocessing().apply(rows.batch.rows(), run));
  }

  private static Matrix stacked(Matrix top, Matrix bottom) {
    return Batch.join(List.of(Batch.of(top), Batch.of(bottom)), top.columns()).rows();
  }

  private List<Verdict.Line> separate(Coded coded, Answers answers, Run run) {
    List<Verdict.Line> lines = new ArrayList<>();
    lines.add(line(coded.name, plan.svm(coded.codes, answers, run), answers, run));
    if (plan.baselines()) {
      try {
        lines.add(line("input", plan.svm(coded.rows, answers, run), answers, run));
      } catch (InputException tooLarge) {
        run.listener().warning("left out the SVM on the input: " + tooLarge.getMessage());
      }
    }
    return lines;
  }

  private List<Verdict.Line> propagate(Coded coded, Answers answers, Run run) {
    Problem.Edges settings = coded.model.problem().edges();
    Graph edges =
        Graph.union(
            NeighborIndex.of(coded.rows, settings.exact(), run)
                .searchSelf(settings.neighbors(), run));
    LabelPropagation support =
        new LabelPropagation(Similarity.support(coded.codes, edges), coded.rows);
    warnOfUnreached(support, answers, run);
    List<Verdict.Line> lines = new ArrayList<>();
    lines.add(line("support of " + coded.name, support, answers, run));
    if (plan.baselines()) {
      ColumnKernel gaussian = ColumnKernel.gaussian(coded.rows, edges);
      Graph adapted = gaussian.adapted(plan.protocol().seed(), run).graph();
      lines.add(
          line(
              "Gaussian kernel", new LabelPropagation(gaussian.graph(), coded.rows), answers, run));
      lines.add(
          line(
              "manifold-based similarity",
              new LabelPropagation(adapted, coded.rows),
              answers,
              run));
    }
    return lines;
  }

  private void warnOfUnreached(LabelPropagation propagation, Answers answers, Run run) {
    int[] shown =
        answers.hasOpenRows() ? answers.shown() : plan.protocol().splits(answers).get(0).shown();
    int unreached = propagation.unreached(shown);
    if (unreached > (shown.length - Split.labelled(shown).length) / 20) {
      run.listener()
          .warning(
              ("no path joins %d of the %d rows to a label, so they take their nearest row's class:"
                      + " raise --neighbors, or lower --gamma or --lambda")
                  .formatted(unreached, shown.length));
    }
  }

  private Verdict.Line line(String name, Classifier classifier, Answers answers, Run run) {
    return new Verdict.Line(name, plan.protocol().score(name, classifier, answers, run), null);
  }
}
