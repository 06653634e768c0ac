package io.sparsefold.training.internal.search;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deeplearning4j.arbiter.optimize.api.ParameterSpace;

/**
 * A {@link SearchSpace} as Arbiter sees it. An axis of one value gets no leaf, since Arbiter's grid
 * misnumbers the leaves that follow such a one.
 */
@SuppressWarnings("rawtypes") // Arbiter's interface has them.
final class ArbiterSpace implements ParameterSpace<Map<Hyperparameter, Object>> {
  private final Map<Hyperparameter, ParameterRange> axes;
  private final Map<Hyperparameter, ParameterSpace<?>> leaves = new EnumMap<>(Hyperparameter.class);

  ArbiterSpace(SearchSpace space) {
    axes = space.axes();
    axes.forEach(
        (dimension, axis) -> {
          if (axis.gridSize() > 1) {
            leaves.put(dimension, axis.leaf());
          }
        });
  }

  @Override
  public Map<Hyperparameter, Object> getValue(double[] genes) {
    Map<Hyperparameter, Object> values = new EnumMap<>(Hyperparameter.class);
    axes.forEach(
        (dimension, axis) -> {
          ParameterSpace<?> leaf = leaves.get(dimension);
          values.put(
              dimension,
              leaf == null
                  ? ((ParameterRange.Choices) axis).values().get(0)
                  : axis.settle(leaf.getValue(genes)));
        });
    return values;
  }

  @Override
  public int numParameters() {
    return leaves.size();
  }

  @Override
  public List<ParameterSpace> collectLeaves() {
    return new ArrayList<>(leaves.values());
  }

  @Override
  public Map<String, ParameterSpace> getNestedSpaces() {
    Map<String, ParameterSpace> named = new LinkedHashMap<>();
    leaves.forEach((dimension, leaf) -> named.put(dimension.key(), leaf));
    return named;
  }

  @Override
  public boolean isLeaf() {
    return false;
  }

  @Override
  public void setIndices(int... indices) {
    throw new UnsupportedOperationException("only leaves have indices");
  }
}
