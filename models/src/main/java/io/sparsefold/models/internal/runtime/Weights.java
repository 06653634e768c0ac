package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EncoderParameters;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A network's spec, and its weights as one flat array. */
public record Weights(NetworkSpec spec, float[] values) {
  /** Weights that are all zero. */
  public static Weights zeros(NetworkSpec spec) {
    return new Weights(spec, new float[spec.size()]);
  }

  /** The weights of a model's network. */
  public static Weights of(Model model) {
    NetworkSpec spec = NetworkSpec.of(model);
    Weights weights = zeros(spec);
    weights.setDictionary(model.dictionaryMatrix());
    model.requireNetwork().weights().forEach(weights::set);
    return weights;
  }

  /** Refuses a network whose arrays are not those of its spec. */
  public static void check(Model model) {
    EncoderParameters network = model.requireNetwork();
    List<NetworkSpec.Block> blocks = NetworkSpec.of(model).learnedBlocks();
    if (network.denoising() != null) {
      float[] window = network.denoising().window();
      Require.that(
          window.length == model.dictionaryMatrix().columns()
              && IntStream.range(0, window.length).allMatch(i -> window[i] > 0),
          "the encoder's window",
          model.dictionaryMatrix().columns() + " values above 0",
          window.length + " values");
    }
    Require.size("the encoder's arrays", network.weights().size(), blocks.size());
    for (NetworkSpec.Block block : blocks) {
      DenseMatrix array = network.weight(block.name());
      Require.that(
          array.rows() == block.rows() && array.columns() == block.columns(),
          "the encoder's array " + block.name(),
          block.rows() + " x " + block.columns(),
          array);
    }
  }

  /** A copy of one block. */
  public DenseMatrix matrix(String name) {
    NetworkSpec.Block block = spec.block(name);
    float[][] rows = new float[block.rows()][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(values, block.row(i), block.row(i + 1)));
    return DenseMatrix.of(rows, block.columns());
  }

  /** A copy of every learned block, by name, as a model stores them. */
  public Map<String, DenseMatrix> matrices() {
    Map<String, DenseMatrix> matrices = new HashMap<>();
    spec.learnedBlocks().forEach(block -> matrices.put(block.name(), matrix(block.name())));
    return matrices;
  }

  /** Overwrites one block. */
  public void set(String name, DenseMatrix matrix) {
    NetworkSpec.Block block = spec.block(name);
    for (int i = 0; i < block.rows(); i++) {
      System.arraycopy(matrix.row(i), 0, values, block.row(i), block.columns());
    }
  }

  /** Overwrites the block that is the dictionary, if there is one. */
  public void setDictionary(DenseMatrix atoms) {
    if (spec.learnedBlocks().size() < spec.blocks().size()) {
      set(NetworkSpec.DICTIONARY, atoms);
    }
  }

  /** Multiplies one block, if there is such a one. */
  public void scale(String name, double factor) {
    for (NetworkSpec.Block block : spec.blocks()) {
      for (int i = 0; i < block.size() && block.name().equals(name); i++) {
        values[block.offset() + i] *= (float) factor;
      }
    }
  }

  /** Sets all of a block to one value. */
  public void fill(String name, double value) {
    NetworkSpec.Block block = spec.block(name);
    Arrays.fill(values, block.offset(), block.row(block.rows()), (float) value);
  }
}
