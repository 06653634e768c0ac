package io.sparsefold.clustering.internal.classify;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.cluster.Similarity;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.MemoryDataset;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.prediction.Features;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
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

  private static final String USE_AUTO = "use `classifier=auto`";

  private record Outcome(List<ClassifierComparison.Entry> entries, Model model, String cure) {}

  /**
   * Reads and codes the rows, and scores the classifiers.
   *
   * @param trainer gives a model an encoder, which only a saved SVM needs
   */
  public static ClassifierComparison run(
      ClassifierConfig config,
      Dataset data,
      @Nullable Dataset testData,
      BiFunction<Model, Dataset, Model> trainer,
      ExecutionContext context) {
    Dataset training = CodedDataset.read(data, config.model(), config.teacher());
    Dataset test =
        testData == null
            ? Dataset.of(training.read().rows().slice(0, 0))
            : MemoryDataset.of(
                testData.matching(
                    training.columns(), training.columnNames(), training.ignoredColumns(), 0));
    Labels testLabels = test.hasLabels() ? Labels.of(test.labels()) : null;
    KnownLabels known =
        config.known(
            data.name(), Labels.of(training.labels()), test.read().size(), testLabels, context);
    Matrix raw = stacked(training.read().rows(), test.read().rows());
    RowClassification job =
        new RowClassification(
            config, known, raw, code(config, training, test, trainer, context), context);
    Dataset listed = testData != null ? test : training;
    Outcome outcome = config.kind() == ClassifierKind.PROPAGATION ? job.propagate() : job.select();
    return new ClassifierComparison(
        known,
        config.protocol().describe(known),
        outcome.entries,
        outcome.cure,
        listed.idColumn().orElse("row"),
        ids(listed.read(), (testData != null ? testData : data).skippedRows()),
        outcome.model);
  }

  /** The rows' own ids or, if they have none and some were skipped, their numbers in the file. */
  private static List<String> ids(Dataset.Batch rows, BitSet skipped) {
    if (!rows.ids().isEmpty() || skipped.isEmpty()) {
      return rows.ids();
    }
    return IntStream.iterate(skipped.nextClearBit(0), i -> skipped.nextClearBit(i + 1))
        .limit(rows.size())
        .mapToObj(i -> "" + (i + 1))
        .toList();
  }

  private static CodedDataset code(
      ClassifierConfig config,
      Dataset training,
      Dataset test,
      BiFunction<Model, Dataset, Model> trainer,
      ExecutionContext context) {
    CodedDataset top =
        config.model() == null
            ? CodedDataset.taught(config.teacher(), training, context)
            : CodedDataset.of(
                config.model(), training, config.exact(), GraphMode.REFERENCE, context);
    if (config.predictor() && config.kind() == ClassifierKind.SVM && !top.repeatable()) {
      if (config.exact() || top.model().hasEncoder()) {
        throw new InputException(
            "a saved SVM reads an encoder's code of each row alone, so it takes neither `exact` nor an encoder of `graph=batch`");
      }
      context.listener().notice("training an encoder, whose codes the saved SVM will read");
      Model trained = trainer.apply(top.model(), training);
      top = CodedDataset.of(trained, training, false, GraphMode.REFERENCE, context);
    }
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
  private Outcome select() {
    List<Candidate> svms = svms();
    List<Candidate> eligible =
        svms.stream().filter(svm -> svm.features() != null || !config.predictor()).toList();
    int[] shown = shown();
    boolean few = IntStream.of(Split.classSizes(shown)).anyMatch(n -> n > 0 && n < FEW_LABELS);
    List<Candidate> candidates =
        switch (config.kind()) {
          case AUTO -> few ? join(neighbors(), eligible) : join(eligible, neighbors());
          case NEIGHBORS -> neighbors();
          case SVM, PROPAGATION -> svms.subList(0, 1);
        };
    long seed = config.protocol().seed();
    ClassifierSelection selection = Candidate.selection(candidates, few ? 1 : 0, seed);
    Candidate chosen = candidates.get(selection.choose(shown, context));
    List<ClassifierComparison.Entry> entries = new ArrayList<>();
    entries.add(score(chosen.kind(), chosen.name(), selection));
    for (Candidate svm : svms) {
      if (config.baselines() && !svm.equals(chosen)) {
        entries.add(score(svm.kind(), svm.name(), svm.classifier()));
      }
    }
    String cure =
        config.kind() != ClassifierKind.AUTO
            ? USE_AUTO
            : eligible.size() < svms.size()
                ? "label more rows, or use `classifier=svm`"
                : "label more rows";
    Model model = coded.model();
    return new Outcome(
        entries,
        config.predictor()
            ? chosen.savedIn(model, known.shown(), known.classes(), seed, context)
            : model,
        cure);
  }

  private List<Candidate> svms() {
    List<Candidate> svms = new ArrayList<>();
    Features codes = coded.repeatable() ? Features.CODES : null;
    svms.add(new Candidate(codeName(), config.svm(coded.codes(), known, context), codes, null));
    if (config.baselines() || config.kind() == ClassifierKind.AUTO) {
      try {
        svms.add(
            new Candidate(
                "input", config.svm(coded.prepared(), known, context), Features.PREPARED, null));
      } catch (InputException tooLarge) {
        context.listener().warning("left out the SVM on the input: " + tooLarge.getMessage());
      }
    }
    return svms;
  }

  private List<Candidate> neighbors() {
    Features features = CodedDataset.forNeighbors(config.teacher());
    Matrix rows = coded.prepared(features, raw, context);
    return Candidate.neighbors(
        raw, rows, known.training(), features, config.protocol().seed(), context);
  }

  private static List<Candidate> join(List<Candidate> first, List<Candidate> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /** The labels that the predictions are made from: all, or those of the first draw. */
  private int[] shown() {
    boolean drawn = config.protocol().perClass() != null && !known.hasUnlabelled();
    return drawn ? config.protocol().splits(known).get(0).shown() : known.shown();
  }

  private Outcome propagate() {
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
    Model model = coded.model();
    if (config.predictor()) {
      int[] labels = support.predict(known.shown(), context);
      Features features = CodedDataset.forNeighbors(config.teacher());
      model =
          Candidate.imitating(
              labels, known.classes(), raw, coded, features, config.protocol().seed(), context);
    }
    return new Outcome(entries, model, USE_AUTO);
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
