package io.sparsefold.models.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ColumnMatcher;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.models.Model;
import java.util.List;
import java.util.Map;

/** Fits a dataset to a model. */
public final class Inputs {
  private Inputs() {}

  /** The rows as the model takes them: named columns are matched by name, and the width checked. */
  public static Dataset matched(Model model, Dataset data) {
    return data.matching(
        model.inputWidth(), model.columns(), model.preprocessing().ignored(), model.patch());
  }

  /** The raw row that has the given values, as {@link Model#row} describes it. */
  public static float[] row(Model model, Map<String, ?> values) {
    if (model.columns().isEmpty()) {
      throw new InputException("the model's columns have no names: give the row as an array");
    }
    List<String> names = List.copyOf(values.keySet());
    List<Integer> ignored = model.ignoredColumns();
    int[] places =
        Locations.withLocation(
            "the row", () -> ColumnMatcher.match(names, model.columns(), ignored));
    float[] row = new float[places.length];
    for (int j = 0; j < row.length; j++) {
      Object value = ignored.contains(j) ? 0 : values.get(names.get(places[j]));
      if (value != null && !(value instanceof Number)) {
        throw new InputException(
            "the row: the column %s must be a number, but was %s"
                .formatted(model.columns().get(j), MessageText.quote(value.toString())));
      }
      row[j] = value instanceof Number number ? number.floatValue() : Float.NaN;
    }
    return row;
  }
}
