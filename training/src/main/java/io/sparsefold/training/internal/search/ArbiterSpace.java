package io.sparsefold.training.internal.search;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deeplearning4j.arbiter.optimize.api.ParameterSpace;

/**
 * A {@link SearchSpace} as Arbiter sees it. A range of one value gets no leaf, since Arbiter's grid
 * misnumbers the leaves that follow such a one.
 */
@SuppressWarnings("rawtypes") // Arbiter's interface has them.
final class ArbiterSpace implements ParameterSpace<Map<Hyperparameter, Object>> {
  private final Map<Hyperparameter, ParameterRange> ranges;
  private final Map<Hyperparameter, ParameterSpace<?>> leaves = new EnumMap<>(Hyperparameter.class);

  ArbiterSpace(SearchSpace space) {
    ranges = space.ranges();
    ranges.forEach(
        (hyperparameter, range) -> {
          if (range.gridSize() > 1) {
            leaves.put(hyperparameter, range.leaf());
          }
        });
  }

  @Override
  public Map<Hyperparameter, Object> getValue(double[] genes) {
    Map<Hyperparameter, Object> values = new EnumMap<>(Hyperparameter.class);
    ranges.forEach(
        (hyperparameter, range) -> {
          ParameterSpace<?> leaf = leaves.get(hyperparameter);
          values.put(
              hyperparameter,
              leaf == null
                  ? ((ParameterRange.Choices) range).values().get(0)
                  : range.settle(leaf.getValue(genes)));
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
    leaves.forEach((hyperparameter, leaf) -> named.put(hyperparameter.key(), leaf));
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
