package io.sparsefold.workflows;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.classify.ArdKernel;
import io.sparsefold.clustering.internal.classify.Candidate;
import io.sparsefold.clustering.internal.classify.LabelPredictor;
import io.sparsefold.clustering.internal.classify.LabelPropagation;
import io.sparsefold.clustering.internal.classify.LabelSplit;
import io.sparsefold.clustering.internal.classify.LinearSvm;
import io.sparsefold.clustering.internal.classify.Validation;
import io.sparsefold.clustering.internal.classify.Validation.Outcome;
import io.sparsefold.clustering.internal.cluster.GraphClustering;
import io.sparsefold.clustering.internal.cluster.Similarity;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.MemoryDataset;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.training.Trainer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Classifies rows. A model is taught on the training rows alone, without labels.
 *
 * @param coded the training rows, and then the test rows
 */
record RowClassification(
    Classifier owner, Validation validation, CodedDataset coded, ExecutionContext context) {
  /**
   * With fewer labels than this in some class, cross-validation cannot show that an SVM is as good
   * as the neighbours, so those are preferred.
   */
  private static final int FEW_LABELS = 20;

  static Classification run(
      Classifier owner, Dataset data, @Nullable Dataset testData, ExecutionContext context) {
    Classifier.Builder settings = owner.settings;
    Listener listener = context.listener();
    Dataset training = CodedDataset.read(data, settings.model, owner.teacher, listener);
    Dataset test =
        testData == null
            ? null
            : MemoryDataset.of(
                testData.matching(
                    training.columns(), training.columnNames(), training.ignoredColumns(), 0));
    List<String> truth = test != null && test.hasLabels() ? test.labels() : List.of();
    int tested = test == null ? 0 : test.read().size();
    Validation validation = owner.validation(data.name(), training.labels(), tested, truth);
    Function<Model, CodedDataset> coder =
        model -> CodedDataset.of(model, training, settings.exact, GraphMode.REFERENCE, context);
    CodedDataset coded =
        settings.model != null
            ? coder.apply(settings.model)
            : CodedDataset.taught(owner.teacher, training, context);
    RowClassification job =
        new RowClassification(owner, validation, coded.with(test, context), context);

    // A saved SVM on codes needs an encoder, so one is trained if that SVM was named, or wins.
    boolean trainable = settings.predictor && !settings.exact && !coded.model().hasEncoder();
    boolean named =
        settings.predictor && !coded.repeatable() && settings.classifier == ClassifierKind.SVM;
    if (named && !trainable) {
      throw new InputException(
          "a saved SVM reads an encoder's code of each row alone, so it takes neither `exact` nor an encoder of `graph=batch`");
    }
    List<Outcome> outcomes = named ? List.of() : job.outcomes(trainable);
    if (named
        || (trainable && owner.mayBeSvm() && outcomes.get(0).candidate().features() == null)) {
      listener.notice("training an encoder, whose codes the saved SVM will read");
      Trainer.Builder trainer = Trainer.builder().seed(owner.job.seed()).threads(context.threads());
      Model trained = trainer.listener(listener).build().train(coded.model(), training);
      job =
          new RowClassification(
              owner, validation, coder.apply(trained).with(test, context), context);
      outcomes = job.outcomes(false);
    }
    owner.warnIfBeaten(outcomes, validation);
    Dataset listed = test != null ? test : training;
    var ids = CodedDataset.ids(listed.read(), (testData != null ? testData : data).skippedRows());
    String idColumn = listed.idColumn().orElse("row");
    Model kept = settings.predictor ? job.saved(outcomes.get(0).candidate()) : coded.model();
    return Classifier.result(validation, outcomes, Map.of(), idColumn, ids, kept);
  }

  /**
   * The outcomes, led by that of the classifier which predicts.
   *
   * @param trainable whether an SVM on exact codes may lead, since an encoder could still be
   *     trained
   */
  private List<Outcome> outcomes(boolean trainable) {
    List<Outcome> outcomes =
        owner.settings.classifier == ClassifierKind.PROPAGATION ? propagate() : select();
    List<Outcome> ranked = owner.ranked(outcomes, validation);
    return trainable || isEligible(ranked.get(0).candidate()) ? ranked : outcomes;
  }

  private boolean isEligible(Candidate candidate) {
    return candidate.features() != null || !owner.settings.predictor;
  }

  private Model saved(Candidate chosen) {
    int[] shown = validation.known().shown();
    List<String> classes = validation.known().classes();
    if (chosen.kind() != ClassifierKind.PROPAGATION) {
      return chosen.savedIn(coded.model(), shown, classes, validation.seed(), context);
    }
    Labels found = new Labels(chosen.classifier().predict(shown, context), classes);
    return Candidate.imitating(found, coded, features(), validation.seed(), context);
  }

  private Features features() {
    return CodedDataset.forNeighbors(owner.teacher);
  }

  /** Scores the choice among the candidates, by nested cross-validation, and the other SVMs. */
  private List<Outcome> select() {
    ClassifierKind kind = owner.settings.classifier;
    List<Candidate> svms = svms();
    int training = validation.known().training();
    boolean few =
        IntStream.of(Partitions.sizes(validation.shown())).anyMatch(n -> n > 0 && n < FEW_LABELS);
    List<Candidate> candidates =
        kind == ClassifierKind.SVM
            ? svms.subList(0, 1)
            : Candidate.neighbors(coded, training, features(), validation.seed(), context);
    if (kind == ClassifierKind.AUTO) {
      candidates.addAll(
          few ? candidates.size() : 0, svms.stream().filter(this::isEligible).toList());
    }
    Function<int[], Candidate> choice =
        labels -> Candidate.best(candidates, few ? 1 : 0, labels, validation.seed(), context);
    Candidate chosen = choice.apply(validation.shown());
    List<Outcome> outcomes = new ArrayList<>();
    LabelPredictor nested = (labels, in) -> choice.apply(labels).classifier().predict(labels, in);
    outcomes.add(validation.score(chosen, nested, context));
    svms.stream()
        .filter(svm -> owner.settings.baselines && !svm.equals(chosen))
        .forEach(svm -> outcomes.add(validation.score(svm, context)));
    return outcomes;
  }

  private List<Candidate> svms() {
    List<Candidate> svms = new ArrayList<>();
    Features codes = coded.repeatable() ? Features.CODES : null;
    svms.add(new Candidate(codeName(), owner.svm(coded.codes(), validation), codes, null));
    if (owner.settings.baselines || owner.settings.classifier == ClassifierKind.AUTO) {
      try {
        LinearSvm svm = owner.svm(coded.prepared(), validation);
        svms.add(new Candidate("input", svm, Features.PREPARED, null));
      } catch (InputException tooLarge) {
        context.warning("left out the SVM on the input: " + tooLarge.getMessage());
      }
    }
    return svms;
  }

  private List<Outcome> propagate() {
    Matrix rows = coded.prepared();
    Graph edges = GraphClustering.neighbors(coded.model(), rows, null, context).get();
    LabelPropagation support = new LabelPropagation(Similarity.support(coded.codes(), edges), rows);
    int[] shown =
        validation.known().hasUnlabelled()
            ? validation.shown()
            : validation.splits().get(0).shown();
    int unreached = support.unreached(shown);
    if (unreached > (shown.length - LabelSplit.labelled(shown).length) / 20) {
      String warning =
          "no path joins %d of the %d rows to a label, so they take their nearest row's class: raise `neighbors`, or lower `gamma` or `lambda`"
              .formatted(unreached, shown.length);
      context.warning(warning);
    }
    List<Candidate> all =
        new ArrayList<>(List.of(new Candidate("support of " + codeName(), support)));
    if (owner.settings.baselines) {
      ArdKernel gaussian = ArdKernel.gaussian(rows, edges);
      Graph adapted = gaussian.adapted(validation.seed(), context).graph();
      all.add(new Candidate("Gaussian kernel", new LabelPropagation(gaussian.graph(), rows)));
      all.add(new Candidate("manifold-based similarity", new LabelPropagation(adapted, rows)));
    }
    return all.stream().map(one -> validation.score(one, context)).toList();
  }

  private String codeName() {
    return coded.exact()
        ? Require.word(coded.model().method()) + " codes"
        : Require.word(coded.model().requireNetwork().kind()) + " encoder's codes";
  }
}
