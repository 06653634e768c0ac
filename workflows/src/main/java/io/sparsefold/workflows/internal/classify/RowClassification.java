package io.sparsefold.workflows.internal.classify;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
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
import io.sparsefold.eval.internal.classify.ClassifierSelection;
import io.sparsefold.eval.internal.classify.LabelPredictor;
import io.sparsefold.eval.internal.classify.LabelPropagation;
import io.sparsefold.eval.internal.classify.NeighborClassifier;
import io.sparsefold.eval.internal.classify.Split;
import io.sparsefold.eval.internal.clustering.Embedding;
import io.sparsefold.eval.internal.clustering.Similarity;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.workflows.ClassifierKind;
import io.sparsefold.workflows.internal.CodedDataset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Classifies rows. A model is taught on the training rows alone, without labels.
 *
 * @param raw the training rows, and then the test rows
 * @param coded the same rows
 */
public record RowClassification(
    ClassifierConfig config,
    KnownLabels known,
    Matrix raw,
    CodedDataset coded,
    ExecutionContext context) {
  /**
   * With fewer labels than this in some class, cross-validation cannot show that an SVM is as good
   * as the neighbours, so those are preferred.
   */
  private static final int FEW_LABELS = 20;

  private record Candidate(ClassifierKind kind, String name, LabelPredictor classifier) {}

  /** Reads and codes the rows, and scores the classifiers. */
  public static ClassifierComparison run(
      ClassifierConfig config, Dataset data, @Nullable Dataset testData, ExecutionContext context) {
    Dataset training = CodedDataset.read(data, config.model(), config.teacher());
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
    Matrix raw = stacked(training.read().rows(), test.read().rows());
    RowClassification job =
        new RowClassification(config, known, raw, code(config, training, test, context), context);
    Dataset listed = testData != null ? test : training;
    return new ClassifierComparison(
        known,
        config.protocol().describe(known),
        config.kind() == ClassifierKind.PROPAGATION ? job.propagate() : job.select(),
        config.kind() == ClassifierKind.AUTO ? "label more rows" : "use `classifier=auto`",
        listed.idColumn().orElse("row"),
        listed.read().ids(),
        job.coded.model());
  }

  private static CodedDataset code(
      ClassifierConfig config, Dataset training, Dataset test, ExecutionContext context) {
    CodedDataset top =
        config.model() == null
            ? CodedDataset.taught(config.teacher(), training, context)
            : CodedDataset.of(
                config.model(), training, config.exact(), GraphMode.REFERENCE, context);
    if (test.read().size() == 0) {
      return top;
    }
    CodedDataset bottom =
        CodedDataset.of(top.model(), test, top.exact(), GraphMode.REFERENCE, context);
    SparseMatrix codes = stacked(top.codes(), bottom.codes()).toSparse();
    return new CodedDataset(
        top.model(), stacked(top.prepared(), bottom.prepared()), codes, top.exact());
  }

  private static Matrix stacked(Matrix top, Matrix bottom) {
    return bottom.rows() == 0
        ? top
        : Batches.join(List.of(Dataset.Batch.of(top), Dataset.Batch.of(bottom)), top.columns())
            .rows();
  }

  /** Scores the choice among the candidates, named after what it picks, and the other SVMs. */
  private List<ClassifierComparison.Entry> select() {
    List<Candidate> svms = svms();
    int[] shown = shown();
    boolean few = IntStream.of(Split.classSizes(shown)).anyMatch(n -> n > 0 && n < FEW_LABELS);
    List<Candidate> candidates =
        switch (config.kind()) {
          case AUTO -> few ? join(neighbors(), svms) : join(svms, neighbors());
          case NEIGHBORS -> neighbors();
          case SVM, PROPAGATION -> svms.subList(0, 1);
        };
    ClassifierSelection selection =
        new ClassifierSelection(
            candidates.stream().map(Candidate::classifier).toList(),
            few ? 1 : 0,
            config.protocol().seed());
    Candidate chosen = candidates.get(selection.choose(shown, context));
    List<ClassifierComparison.Entry> entries = new ArrayList<>();
    entries.add(score(chosen.kind, chosen.name, selection));
    for (Candidate svm : svms) {
      if (config.baselines() && !svm.equals(chosen)) {
        entries.add(score(svm.kind, svm.name, svm.classifier));
      }
    }
    return entries;
  }

  private List<Candidate> svms() {
    List<Candidate> svms = new ArrayList<>();
    svms.add(
        new Candidate(ClassifierKind.SVM, codeName(), config.svm(coded.codes(), known, context)));
    if (config.baselines() || config.kind() == ClassifierKind.AUTO) {
      try {
        svms.add(
            new Candidate(
                ClassifierKind.SVM, "input", config.svm(coded.prepared(), known, context)));
      } catch (InputException tooLarge) {
        context.listener().warning("left out the SVM on the input: " + tooLarge.getMessage());
      }
    }
    return svms;
  }

  /** A classifier in each embedding of the training rows. */
  private List<Candidate> neighbors() {
    Matrix rows = coded.apply(coded.forNeighbors(config.teacher()), raw, context);
    int first = known.training();
    List<Candidate> candidates = new ArrayList<>();
    for (Embedding embedding :
        Embedding.all(
            raw.slice(0, first), rows.slice(0, first), config.protocol().seed(), context)) {
      DenseMatrix test =
          embedding
              .projection()
              .apply(raw.slice(first, raw.rows()), rows.slice(first, raw.rows()), context);
      LabelPredictor classifier = new NeighborClassifier(embedding.coordinates(), test, context);
      candidates.add(
          new Candidate(ClassifierKind.NEIGHBORS, "neighbors in " + embedding.name(), classifier));
    }
    return candidates;
  }

  private static List<Candidate> join(List<Candidate> first, List<Candidate> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /** The labels that the predictions are made from: all, or those of the first draw. */
  private int[] shown() {
    boolean drawn = config.protocol().perClass() != null && !known.hasUnlabelled();
    return drawn ? config.protocol().splits(known).get(0).shown() : known.shown();
  }

  private List<ClassifierComparison.Entry> propagate() {
    Matrix rows = coded.prepared();
    Problem.Edges settings = coded.model().problem().edges();
    NeighborIndex index = NeighborIndex.of(rows, settings.exact(), context);
    Graph edges = Graph.union(index.searchSelf(settings.neighbors(), context));
    LabelPropagation support = new LabelPropagation(Similarity.support(coded.codes(), edges), rows);
    warnOfUnreached(support);
    List<ClassifierComparison.Entry> entries = new ArrayList<>();
    ClassifierKind kind = ClassifierKind.PROPAGATION;
    entries.add(score(kind, "support of " + codeName(), support));
    if (config.baselines()) {
      ArdKernel gaussian = ArdKernel.gaussian(rows, edges);
      Graph adapted = gaussian.adapted(config.protocol().seed(), context).graph();
      entries.add(score(kind, "Gaussian kernel", new LabelPropagation(gaussian.graph(), rows)));
      entries.add(score(kind, "manifold-based similarity", new LabelPropagation(adapted, rows)));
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

  private ClassifierComparison.Entry score(
      ClassifierKind kind, String name, LabelPredictor classifier) {
    return new ClassifierComparison.Entry(
        kind, name, config.protocol().score(name, classifier, known, context), null);
  }
}
