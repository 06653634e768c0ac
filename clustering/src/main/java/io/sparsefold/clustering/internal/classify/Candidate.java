package io.sparsefold.clustering.internal.classify;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.cluster.Embedding;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.models.internal.prediction.Projection;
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
 */
public record Candidate(
    String name, LabelPredictor classifier,
    @Nullable Features features,
    @Nullable Projection projection) {
  /** A classifier by neighbours in each embedding of the first {@code training} rows. */
  static List<Candidate> neighbors(
      Matrix raw,
      Matrix rows,
      int training,
      Features features,
      long seed,
      ExecutionContext context) {
    List<Candidate> candidates = new ArrayList<>();
    for (Embedding one :
        Embedding.all(raw.slice(0, training), rows.slice(0, training), seed, context)) {
      DenseMatrix test =
          one.projection()
              .apply(raw.slice(training, raw.rows()), rows.slice(training, raw.rows()), context);
      NeighborClassifier classifier = new NeighborClassifier(one.coordinates(), test, context);
      candidates.add(
          new Candidate("neighbors in " + one.name(), classifier, features, one.projection()));
    }
    return candidates;
  }

  /**
   * The model with a predictor of labels that were found for these rows alone, as clusters are. Of
   * a vote and a linear SVM in each embedding, it is the one that best repeats held-out labels.
   */
  public static Model imitating(
      int[] labels,
      List<String> names,
      Matrix raw,
      CodedDataset coded,
      Features features,
      long seed,
      ExecutionContext context) {
    List<Candidate> votes =
        neighbors(raw, coded.prepared(features, raw, context), raw.rows(), features, seed, context);
    List<Candidate> candidates = new ArrayList<>(votes);
    for (Candidate vote : votes) {
      DenseMatrix coordinates = ((NeighborClassifier) vote.classifier).rows();
      LinearSvm svm = new LinearSvm(coordinates, raw.rows(), seed, context);
      candidates.add(new Candidate(vote.name, svm, features, vote.projection));
    }
    // A vote repeats the labels of the rows that it stores, so an SVM must lead it by a percent.
    int margin =
        Split.validation(labels, seed).stream().mapToInt(f -> f.scored().length).sum() / 100;
    Candidate best = candidates.get(selection(candidates, margin, seed).choose(labels, context));
    return best.savedIn(coded.model(), labels, names, seed, context);
  }

  static ClassifierSelection selection(List<Candidate> candidates, int margin, long seed) {
    return new ClassifierSelection(
        candidates.stream().map(Candidate::classifier).toList(), margin, seed);
  }

  /** What kind of classifier it is. */
public ClassifierKind kind() {
    return classifier instanceof LinearSvm ? ClassifierKind.SVM : classifier instanceof LabelPropagation ? ClassifierKind.PROPAGATION : ClassifierKind.NEIGHBORS;
  }

  /** The model with this classifier as its predictor, which knows only the classes it is shown. */
  public Model savedIn(
      Model model, int[] shown, List<String> names, long seed, ExecutionContext context) {
    Features read = Objects.requireNonNull(features);
    int[] seen = IntStream.of(shown).filter(label -> label >= 0).distinct().sorted().toArray();
    int[] labels =
        IntStream.of(shown)
            .map(label -> label < 0 ? label : Arrays.binarySearch(seen, label))
            .toArray();
    InductiveClassifier tuned = ((InductiveClassifier) classifier).tuned(labels, context);
    return model.withPredictor(
        new StoredPredictor(
            IntStream.of(seen).mapToObj(names::get).toList(),
            read,
            projection,
            tuned.fit(labels, seen.length, context),
            TemperatureScaling.fit(tuned, labels, seen.length, seed, context),
            read.fingerprint(model)));
  }
}
