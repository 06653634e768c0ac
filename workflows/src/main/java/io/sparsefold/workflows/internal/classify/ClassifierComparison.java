package io.sparsefold.workflows.internal.classify;

import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.workflows.ClassifierKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the classifiers did. The first entry is the one that predicts.
 *
 * @param ids the id of each predicted row, or none
 */
public record ClassifierComparison(
    ClassifierKind kind,
    KnownLabels known,
    String scoredOn,
    List<Entry> entries,
    String idColumn,
    List<String> ids,
    StoredModel model) {
  /**
   * One classifier, named by its features.
   *
   * @param seconds for images, the time that their patches took to code
   */
  public record Entry(String features, ValidationProtocol.Score score, @Nullable Double seconds) {}
}
