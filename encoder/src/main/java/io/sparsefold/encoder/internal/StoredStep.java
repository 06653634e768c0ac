package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.preprocessing.Step;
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
    int[] none = {};
    if (step instanceof Step.Ignore ignore) {
      return new StoredStep("ignore", ignore.columns());
    } else if (step instanceof Step.CenterColumns center) {
      return new StoredStep("center-columns", none, center.means());
    } else if (step instanceof Step.ScaleColumns scale) {
      return new StoredStep("scale-columns", none, scale.factors());
    } else if (step instanceof Step.Project project) {
      return new StoredStep("project", none, project.components().array());
    }
    return new StoredStep(step instanceof Step.CenterRow ? "center-row" : "unit-length", none);
  }

  /** The step itself. */
  public Step restore() {
    return switch (step) {
      case "ignore" -> new Step.Ignore(columns);
      case "center-row" -> new Step.CenterRow();
      case "center-columns" -> new Step.CenterColumns(values[0]);
      case "scale-columns" -> new Step.ScaleColumns(values[0]);
      case "project" -> new Step.Project(DenseMatrix.of(values));
      case "unit-length" -> new Step.UnitLength();
      default ->
          throw new InputException(
              "the network has a preprocessing step, " + step + ", that needs a newer Sparsefold");
    };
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
