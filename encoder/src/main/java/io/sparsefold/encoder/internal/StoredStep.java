package io.sparsefold.encoder.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.internal.preprocessing.Step;
import io.sparsefold.models.internal.preprocessing.StepKind;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nd4j.shade.jackson.annotation.JsonCreator;
import org.nd4j.shade.jackson.annotation.JsonProperty;

/** A preprocessing step as a Deeplearning4j configuration holds it, named as in a model file. */
public final class StoredStep implements Serializable {
  @JsonProperty private final String step;
  @JsonProperty private final int[] columns;
  @JsonProperty private final float[][] values;

  @JsonCreator
  StoredStep(
      @JsonProperty("step") String step,
      @JsonProperty("columns") int[] columns,
      @JsonProperty("values") float[]... values) {
    this.step = step;
    this.columns = columns;
    this.values = values;
  }

  /** The stored form of a step. */
  public static StoredStep of(Step step) {
    StepKind.Parameters parameters = step.parameters();
    return new StoredStep(Require.word(step.kind()), parameters.columns(), parameters.values());
  }

  /** The step itself. */
  public Step restore() {
    String unknown =
        "the network has a preprocessing step, " + step + ", that needs a newer Sparsefold";
    StepKind kind = StepKind.named(step).orElseThrow(() -> new InputException(unknown));
    return kind.create(new StepKind.Parameters(columns, values));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StoredStep that
        && step.equals(that.step)
        && Arrays.equals(columns, that.columns)
        && Arrays.deepEquals(values, that.values);
  }

  @Override
  public int hashCode() {
    return Objects.hash(step, Arrays.hashCode(columns), Arrays.deepHashCode(values));
  }
}
