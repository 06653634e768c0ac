package io.sparsefold.models.internal.runtime;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * What is fixed about a network: its sizes, and the problem whose codes it predicts. Its weights
 * are one flat array, which holds its {@link #blocks} in order, each row by row.
 *
 * @param neighbors whether the network has a second input, which describes a row's neighbours
 * @param decoder whether the weights end with a {@link #DECODER} and a {@link #WINDOW}, as they do
 *     while an encoder is trained to restore rows
 * @param sizes the sizes that only its kind has, by name
 */
public record NetworkSpec(
    EncoderKind kind,
    int width,
    int atoms,
    int layers,
    boolean neighbors,
    Problem problem,
    boolean decoder,
    Map<String, Integer> sizes) {
  /** The name of a block that is the model's own dictionary. It is neither trained nor stored. */
  public static final String DICTIONARY = "D";

  /** The name of the block that turns a code into a row. */
  public static final String DECODER = "decoder";

  /** The name of the logarithms of a patch's weights in the average of overlapping patches. */
  public static final String WINDOW = "window";

  /** A network without a decoder. */
  public NetworkSpec(
      EncoderKind kind, int width, int atoms, int layers, boolean neighbors, Problem problem) {
    this(kind, width, atoms, layers, neighbors, problem, false, Map.of());
  }

  /** The name and size of a matrix of weights. */
  public record Shape(String name, int rows, int columns) {}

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

  /** The spec of a model's trained network. */
  public static NetworkSpec of(Model model) {
    EncoderParameters network = model.requireNetwork();
    return of(model, network.kind(), network.layers(), network.graph()).withSizes(network.sizes());
  }

  /** The spec of a network that learns from this teacher. */
  public static NetworkSpec of(Model teacher, EncoderKind kind, int layers, GraphMode graph) {
    int width = teacher.dictionaryMatrix().columns();
    boolean neighbors = graph != GraphMode.NONE;
    return new NetworkSpec(kind, width, teacher.atoms(), layers, neighbors, teacher.problem());
  }

  /** The same network on rows of another width. */
  public NetworkSpec withWidth(int changed) {
    return new NetworkSpec(kind, changed, atoms, layers, neighbors, problem, decoder, sizes);
  }

  /** The same network with or without a decoder. */
  public NetworkSpec withDecoder(boolean changed) {
    return new NetworkSpec(kind, width, atoms, layers, neighbors, problem, changed, sizes);
  }

  /** The same network with other sizes of its kind's own. */
  public NetworkSpec withSizes(Map<String, Integer> changed) {
    return new NetworkSpec(kind, width, atoms, layers, neighbors, problem, decoder, changed);
  }

  /** The same network for another problem. */
  public NetworkSpec withProblem(Problem changed) {
    return new NetworkSpec(kind, width, atoms, layers, neighbors, changed, decoder, sizes);
  }

  /** The description of its kind. */
  public Architecture architecture() {
    return Architecture.of(kind);
  }

  /** Whether codes are never below zero. */
  public boolean nonNegative() {
    return problem.nonNegative();
  }

  /** The width of the second input: each atom's votes and then, for some kinds, its mean value. */
  public int neighborWidth() {
    return neighbors ? architecture().neighborValues() * atoms : 0;
  }

  /** The matrices of weights, and their places in the flat array. */
  public List<Block> blocks() {
    List<Block> blocks = new ArrayList<>();
    int offset = 0;
    List<Shape> shapes = new ArrayList<>(architecture().shapes(this));
    if (decoder) {
      shapes.addAll(List.of(new Shape(DECODER, atoms, width), new Shape(WINDOW, 1, width)));
    }
    for (Shape shape : shapes) {
      blocks.add(new Block(shape.name(), offset, shape.rows(), shape.columns()));
      offset = Math.addExact(offset, Math.multiplyExact(shape.rows(), shape.columns()));
    }
    return blocks;
  }

  /** The blocks that training changes and that a model stores. */
  public List<Block> learnedBlocks() {
    return blocks().stream().filter(block -> !block.name().equals(DICTIONARY)).toList();
  }

  /** The block of that name. */
  public Block block(String name) {
    return blocks().stream().filter(block -> block.name().equals(name)).findFirst().orElseThrow();
  }

  /** The number of weights. */
  public int size() {
    return blocks().stream().mapToInt(Block::size).sum();
  }
}
