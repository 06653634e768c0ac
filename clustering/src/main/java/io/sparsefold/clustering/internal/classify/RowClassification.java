package io.sparsefold.clustering.internal.classify;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.classify.ClassifierComparison.Entry;
import io.sparsefold.clustering.internal.cluster.Similarity;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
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

  /**
   * Reads and codes the rows, and scores the classifiers.
   *
   * @param trainer gives a model an encoder, which only a saved SVM on codes needs
   */
  public static ClassifierComparison run(
      ClassifierConfig config,
      Dataset data,
      @Nullable Dataset testData,
      BiFunction<Model, Dataset, Model> trainer,
      ExecutionContext context) {
    Dataset training =
        CodedDataset.read(data, config.model(), config.teacher(), context.listener());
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
    Matrix raw = CodedDataset.stacked(training.read().rows(), test.read().rows());
    CodedDataset coded =
        config.model() == null
            ? CodedDataset.taught(config.teacher(), training, context)
            : CodedDataset.of(
                config.model(), training, config.exact(), GraphMode.REFERENCE, context);
    RowClassification job =
        new RowClassification(config, known, raw, coded.with(test, context), context);
    boolean unsavable = config.predictor() && !coded.repeatable();
    boolean trainable = unsavable && !config.exact() && !coded.model().hasEncoder();
    boolean needsEncoder = unsavable && config.kind() == ClassifierKind.SVM;
    if (needsEncoder && !trainable) {
      throw new InputException(
          "a saved SVM reads an encoder's code of each row alone, so it takes neither `exact` nor an encoder of `graph=batch`");
    }
    List<Entry> entries = needsEncoder ? List.of() : job.entries(trainable);
    if (needsEncoder
        || (trainable
            && config.kind() == ClassifierKind.AUTO
            && entries.get(0).candidate().features() == null)) {
      context.listener().notice("training an encoder, whose codes the saved SVM will read");
      coded =
          CodedDataset.of(
              trainer.apply(coded.model(), training),
              training,
              false,
              GraphMode.REFERENCE,
              context);
      job = new RowClassification(config, known, raw, coded.with(test, context), context);
      entries = job.entries(false);
    }
    Dataset listed = testData != null ? test : training;
    return new ClassifierComparison(
        known,
        config.protocol().describe(known),
        entries,
        listed.idColumn().orElse("row"),
        CodedDataset.ids(listed.read(), (testData != null ? testData : data).skippedRows()),
        config.predictor() ? job.saved(entries.get(0).candidate()) : coded.model());
  }

  /**
   * The scores, led by that of the classifier which predicts.
   *
   * @param trainable whether an SVM on exact codes may lead, since an encoder could still be
   *     trained
   */
  private List<Entry> entries(boolean trainable) {
    List<Entry> entries = config.kind() == ClassifierKind.PROPAGATION ? propagate() : select();
    List<Entry> ranked = ClassifierComparison.ranked(entries, config, known, context);
    return ranked.get(0).candidate().features() != null || !config.predictor() || trainable
        ? ranked
        : entries;
  }

  private Model saved(Candidate chosen) {
    long seed = config.protocol().seed();
    if (chosen.kind() != ClassifierKind.PROPAGATION) {
      return chosen.savedIn(coded.model(), known.shown(), known.classes(), seed, context);
    }
    int[] labels = chosen.classifier().predict(known.shown(), context);
    return Candidate.imitating(
        labels,
        known.classes(),
        raw,
        coded,
        CodedDataset.forNeighbors(config.teacher()),
        seed,
        context);
  }

  /** Scores the choice among the candidates, named after what it picks, and the other SVMs. */
  private List<Entry> select() {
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
    ClassifierSelection selection =
        Candidate.selection(candidates, few ? 1 : 0, config.protocol().seed());
    Candidate chosen = candidates.get(selection.choose(shown, context));
    List<Entry> entries = new ArrayList<>(List.of(score(chosen, selection)));
    for (Candidate svm : svms) {
      if (config.baselines() && !svm.equals(chosen)) {
        entries.add(score(svm, svm.classifier()));
      }
    }
    return entries;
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

  private List<Entry> propagate() {
    Matrix rows = coded.prepared();
    Problem.Edges settings = coded.model().problem().edges();
    NeighborIndex index = NeighborIndex.of(rows, settings.exact(), context);
    Graph edges = Graph.union(index.searchSelf(settings.neighbors(), context));
    LabelPropagation support = new LabelPropagation(Similarity.support(coded.codes(), edges), rows);
    warnOfUnreached(support);
    List<Candidate> all =
        new ArrayList<>(List.of(new Candidate("support of " + codeName(), support, null, null)));
    if (config.baselines()) {
      ArdKernel gaussian = ArdKernel.gaussian(rows, edges);
      Graph adapted = gaussian.adapted(config.protocol().seed(), context).graph();
      all.add(
          new Candidate(
              "Gaussian kernel", new LabelPropagation(gaussian.graph(), rows), null, null));
      all.add(
          new Candidate(
              "manifold-based similarity", new LabelPropagation(adapted, rows), null, null));
    }
    return all.stream().map(one -> score(one, one.classifier())).toList();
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

  private Entry score(Candidate named, LabelPredictor classifier) {
    return new Entry(
        named, config.protocol().score(named.name(), classifier, known, context), null);
  }
}
