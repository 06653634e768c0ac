package io.sparsefold.clustering.internal.classify;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.cluster.Embedding;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A classifier, with what a model must remember in order to give it new rows.
 *
 * @param features null if a model cannot compute them by itself
 * @param embedding that of the training rows, if it reads their coordinates
 */
public record Candidate(
    String name,
    LabelPredictor classifier,
    @Nullable Features features,
    @Nullable Embedding embedding) {
  /** The weights of a class with fewer rows than this are little else than those rows. */
  private static final int CROWD = 3;

  /** A classifier that no model can keep. */
  public Candidate(String name, LabelPredictor classifier) {
    this(name, classifier, null, null);
  }

  /** A classifier by neighbours in each embedding of the first {@code training} rows. */
  public static List<Candidate> neighbors(
      CodedDataset coded, int training, Features features, long seed, ExecutionContext context) {
    Matrix raw = coded.raw();
    Matrix rows = coded.prepared(features, context);
    List<Candidate> candidates = new ArrayList<>();
    for (Embedding one :
        Embedding.all(raw.slice(0, training), rows.slice(0, training), seed, context)) {
      DenseMatrix test =
          one.projection()
              .apply(raw.slice(training, raw.rows()), rows.slice(training, raw.rows()), context);
      NeighborClassifier vote = new NeighborClassifier(one.coordinates(), test, context);
      candidates.add(new Candidate("neighbors in " + one.name(), vote, features, one));
    }
    return candidates;
  }

  /**
   * The model with a predictor of labels that were found for these rows alone, as clusters are. Of
   * a vote and a linear SVM in each embedding, it is the one that best repeats held-out labels.
   */
  public static Model imitating(
      Labels found, CodedDataset coded, Features features, long seed, ExecutionContext context) {
    int[] labels = found.ids();
    List<Candidate> candidates = neighbors(coded, labels.length, features, seed, context);
    for (Candidate vote : List.copyOf(candidates)) {
      DenseMatrix coordinates = Objects.requireNonNull(vote.embedding).coordinates();
      LinearSvm svm = LinearSvm.of(coordinates, labels.length, seed, context);
      candidates.add(new Candidate(vote.name, svm, features, vote.embedding));
    }
    // A vote repeats the labels of the rows that it stores, so an SVM must lead it by a percent.
    int scored =
        LabelSplit.validation(labels, seed).stream().mapToInt(f -> f.scored().length).sum();
    return best(candidates, scored / 100, labels, seed, context)
        .savedIn(coded.model(), labels, found.names(), seed, context);
  }

  /**
   * The candidate that cross-validation on these labels picks.
   *
   * @param candidates in order of preference
   * @param margin a later candidate must get more than so many further rows right
   */
  public static Candidate best(
      List<Candidate> candidates, int margin, int[] labels, long seed, ExecutionContext context) {
    if (candidates.size() == 1 || LabelSplit.labelled(labels).length < 2) {
      return candidates.get(0);
    }
    List<LabelPredictor> quick = candidates.stream().map(one -> one.classifier.untuned()).toList();
    long[] right = LabelSplit.right(quick, LabelSplit.validation(labels, seed), labels, context);
    right[0] += margin;
    return candidates.get(
        IntStream.range(0, right.length).reduce(0, (a, b) -> right[b] > right[a] ? b : a));
  }

  /** What kind of classifier it is. */
  public ClassifierKind kind() {
    return classifier instanceof LinearSvm
        ? ClassifierKind.SVM
        : classifier instanceof LabelPropagation
            ? ClassifierKind.PROPAGATION
            : ClassifierKind.NEIGHBORS;
  }

  /** The model with this classifier as its predictor, which knows only the classes it is shown. */
  public Model savedIn(
      Model model, int[] shown, List<String> names, long seed, ExecutionContext context) {
    Features read = Objects.requireNonNull(features);
    int[] seen = IntStream.of(shown).filter(label -> label >= 0).distinct().sorted().toArray();
    int[] labels = IntStream.of(shown).map(c -> c < 0 ? c : Arrays.binarySearch(seen, c)).toArray();
    InductiveClassifier tuned = ((InductiveClassifier) classifier).tuned(labels, context);
    boolean rare =
        !read.ofImages() && IntStream.of(Partitions.sizes(labels)).anyMatch(n -> n < CROWD);
    return model.withPredictor(
        new StoredPredictor(
            IntStream.of(seen).mapToObj(names::get).toList(),
            read,
            embedding == null ? null : embedding.projection(),
            tuned.fit(labels, seen.length, context),
            TemperatureScaling.fit(tuned, labels, seed, context),
            rare
                || kind() == ClassifierKind.NEIGHBORS
                || (embedding != null && embedding.disclosesRows()),
            read.fingerprint(model)));
  }
}
