package io.sparsefold.models.internal.runtime;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.StoredModel;
import java.util.ArrayList;
import java.util.List;

/**
 * What is fixed about a network: its sizes, and the constants that it takes from its teacher. Its
 * weights are one flat array, which holds its {@link #blocks} in order, each row by row.
 *
 * @param neighbors whether the network has a second input, which describes a row's neighbours
 */
public record NetworkSpec(
    EncoderKind kind,
    int width,
    int atoms,
    int layers,
    boolean neighbors,
    boolean nonNegative,
    double lambda,
    double gamma) {

  /** A named matrix among the weights. */
  public record Block(String name, int offset, int rows, int columns) {
    /** The number of weights in it. */
    public int size() {
      return rows * columns;
    }

    /** Where a row starts in the flat array. */
    public int row(int row) {
      return offset + row * columns;
    }
  }

  /** The layout of a model's trained network. */
  public static NetworkSpec of(StoredModel model) {
    EncoderParameters network = model.requireNetwork();
    return of(model, network.kind(), network.layers(), network.graph());
  }

  /** The layout of a network that learns from this teacher. */
  public static NetworkSpec of(StoredModel teacher, EncoderKind kind, int layers, GraphMode graph) {
    return new NetworkSpec(
        kind,
        teacher.basis().columns(),
        teacher.atoms(),
        layers,
        graph != GraphMode.NONE,
        teacher.problem().nonNegative(),
        teacher.lambda(),
        teacher.gamma());
  }

  /** The same network on rows of another width. */
  public NetworkSpec withWidth(int changed) {
    return new NetworkSpec(kind, changed, atoms, layers, neighbors, nonNegative, lambda, gamma);
  }

  /** The width of the second input: each atom's votes and then, for fold, its mean value. */
  public int neighborWidth() {
    return !neighbors ? 0 : kind == EncoderKind.FOLD ? 2 * atoms : atoms;
  }

  /** W, with an atom's weights as a row; S; and then the cell's own weights. */
  public List<Block> blocks() {
    List<Block> blocks = new ArrayList<>(List.of(new Block("W", 0, atoms, width)));
    add(blocks, "S", atoms, atoms);
    switch (kind) {
      case LISTA -> add(blocks, "theta", 1, atoms);
      case DEEP_SRSC -> add(blocks, "logL", 1, 1);
      case FOLD -> {
        add(blocks, "theta", layers, atoms);
        add(blocks, "gains", layers, Gain.values().length);
      }
    }
    return blocks;
  }

  /** The block of that name. */
  public Block block(String name) {
    return blocks().stream().filter(block -> block.name().equals(name)).findFirst().orElseThrow();
  }

  /** The number of weights. */
  public int size() {
    return blocks().stream().mapToInt(Block::size).sum();
  }

  private static void add(List<Block> blocks, String name, int rows, int columns) {
    Block last = blocks.get(blocks.size() - 1);
    blocks.add(new Block(name, Math.addExact(last.offset(), last.size()), rows, columns));
  }
}
