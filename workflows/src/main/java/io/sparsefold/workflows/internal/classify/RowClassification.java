package io.sparsefold.workflows.internal.classify;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.MemoryDataset;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.data.internal.Labels;
import io.sparsefold.eval.internal.classify.ArdKernel;
import io.sparsefold.eval.internal.classify.LabelPredictor;
import io.sparsefold.eval.internal.classify.LabelPropagation;
import io.sparsefold.eval.internal.classify.Split;
import io.sparsefold.eval.internal.clustering.Similarity;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.workflows.ClassifierKind;
import io.sparsefold.workflows.internal.CodedRows;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Classifies rows by their codes. A model is taught on the training rows alone, without labels.
 *
 * @param coded the training rows, and then the test rows
 */
public record RowClassification(
    ClassifierConfig config, KnownLabels known, CodedRows coded, ExecutionContext context) {
  /** Reads and codes the rows, and scores the classifiers. */
  public static ClassifierComparison run(
      ClassifierConfig config, Dataset data, @Nullable Dataset testData, ExecutionContext context) {
    Dataset training = CodedRows.read(data, config.model(), config.teacher());
    Dataset test =
        testData == null
            ? Dataset.of(training.read().rows().slice(0, 0))
            : MemoryDataset.of(
                testData.matching(
                    training.columns(), training.columnNames(), training.ignoredColumns()));
    Labels testLabels = test.hasLabels() ? Labels.of(test.labels()) : null;
    KnownLabels known =
        config.known(
            data.name(), Labels.of(training.labels()), test.read().size(), testLabels, context);
    RowClassification job =
        new RowClassification(config, known, code(config, training, test, context), context);
    Dataset listed = testData != null ? test : training;
    return new ClassifierComparison(
        config.kind(),
        known,
        config.protocol().describe(known),
        config.kind() == ClassifierKind.SVM ? job.separate() : job.propagate(),
        listed.idColumn().orElse("row"),
        listed.read().ids(),
        job.coded.model());
  }

  private static CodedRows code(
      ClassifierConfig config, Dataset training, Dataset test, ExecutionContext context) {
    CodedRows top =
        config.model() == null
            ? CodedRows.taught(config.teacher(), training, context)
            : CodedRows.of(config.model(), training, config.exact(), GraphMode.REFERENCE, context);
    if (test.read().size() == 0) {
      return top;
    }
    CodedRows bottom = CodedRows.of(top.model(), test, top.exact(), GraphMode.REFERENCE, context);
    SparseMatrix codes = stacked(top.codes(), bottom.codes()).toSparse();
    return new CodedRows(
        top.model(), stacked(top.prepared(), bottom.prepared()), codes, top.exact());
  }

  private static Matrix stacked(Matrix top, Matrix bottom) {
    return Batches.join(List.of(Dataset.Batch.of(top), Dataset.Batch.of(bottom)), top.columns())
        .rows();
  }

  private List<ClassifierComparison.Entry> separate() {
    List<ClassifierComparison.Entry> entries = new ArrayList<>();
    entries.add(score(codeName(), config.svm(coded.codes(), known, context)));
    if (config.baselines()) {
      try {
        entries.add(score("input", config.svm(coded.prepared(), known, context)));
      } catch (InputException tooLarge) {
        context.listener().warning("left out the SVM on the input: " + tooLarge.getMessage());
      }
    }
    return entries;
  }

  private List<ClassifierComparison.Entry> propagate() {
    Matrix rows = coded.prepared();
    Problem.Edges settings = coded.model().problem().edges();
    NeighborIndex index = NeighborIndex.of(rows, settings.exact(), context);
    Graph edges = Graph.union(index.searchSelf(settings.neighbors(), context));
    LabelPropagation support = new LabelPropagation(Similarity.support(coded.codes(), edges), rows);
    warnOfUnreached(support);
    List<ClassifierComparison.Entry> entries = new ArrayList<>();
    entries.add(score("support of " + codeName(), support));
    if (config.baselines()) {
      ArdKernel gaussian = ArdKernel.gaussian(rows, edges);
      Graph adapted = gaussian.adapted(config.protocol().seed(), context).graph();
      entries.add(score("Gaussian kernel", new LabelPropagation(gaussian.graph(), rows)));
      entries.add(score("manifold-based similarity", new LabelPropagation(adapted, rows)));
    }
    return entries;
  }

  private void warnOfUnreached(LabelPropagation propagation) {
    int[] shown =
        known.hasUnlabelled() ? known.shown() : config.protocol().splits(known).get(0).shown();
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

  private String codeName() {
    return coded.exact()
        ? Require.word(coded.model().method()) + " codes"
        : Require.word(coded.model().requireNetwork().kind()) + " encoder's codes";
  }

  private ClassifierComparison.Entry score(String name, LabelPredictor classifier) {
    return new ClassifierComparison.Entry(
        name, config.protocol().score(name, classifier, known, context), null);
  }
}
