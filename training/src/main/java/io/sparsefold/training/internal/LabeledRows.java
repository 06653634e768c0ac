package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows as the network sees them, with their true codes.
 *
 * @param graph their neighbours, if the encoder has any
 * @param referenceCodes the fixed codes that the graph points to; none if it points to these rows
 * @param firstPass what a row without neighbours should give: over a batch, the lasso code from
 *     which the teacher starts too
 * @param clean the rows that the codes should decode to, if that and not a true code is wanted
 */
record LabeledRows(
    DenseMatrix rows,
    SparseMatrix targets,
    @Nullable Graph graph,
    @Nullable SparseMatrix referenceCodes,
    SparseMatrix firstPass,
    @Nullable DenseMatrix clean) {

  /** Several parts as one. */
  static LabeledRows join(List<LabeledRows> parts) {
    LabeledRows first = parts.get(0);
    int total = parts.stream().mapToInt(LabeledRows::size).sum();
    float[][] rows = new float[total][];
    SparseVector[] targets = new SparseVector[total];
    SparseVector[] firstPass = new SparseVector[total];
    Graph graph = new Graph(new int[total][], new float[total][]);
    int at = 0;
    for (LabeledRows part : parts) {
      int shift = part.referenceCodes == null ? at : 0;
      for (int i = 0; i < part.size(); i++, at++) {
        rows[at] = part.rows.row(i);
        targets[at] = part.targets.row(i);
        firstPass[at] = part.firstPass.row(i);
        if (part.graph != null) {
          int[] neighbors = part.graph.neighbors()[i].clone();
          Arrays.setAll(neighbors, e -> neighbors[e] + shift);
          graph.neighbors()[at] = neighbors;
          graph.weights()[at] = part.graph.weights()[i];
        }
      }
    }
    return new LabeledRows(
        DenseMatrix.of(rows, first.rows.columns()),
        SparseMatrix.of(targets, first.targets.columns()),
        first.graph == null ? null : graph,
        first.referenceCodes,
        SparseMatrix.of(firstPass, first.targets.columns()),
        null);
  }

  int size() {
    return rows.rows();
  }

  /** Whether the graph points to these rows themselves. */
  boolean hasBatchGraph() {
    return graph != null && referenceCodes == null;
  }

  /** The rows with their neighbours, unless those are of a batch graph, and their true codes. */
  TrainingBatch examples() {
    return new TrainingBatch(
        rows,
        graph == null || referenceCodes == null ? null : new NeighborCodes(graph, referenceCodes),
        targets,
        clean);
  }

  /**
   * For a batch graph: each row with its neighbours' codes by this network, and then each alone.
   */
  TrainingBatch withAndWithoutNeighbors(NetworkCoder network, ExecutionContext context) {
    Graph own = Objects.requireNonNull(graph);
    int size = size();
    Graph both = new Graph(new int[2 * size][0], new float[2 * size][0]);
    System.arraycopy(own.neighbors(), 0, both.neighbors(), 0, size);
    System.arraycopy(own.weights(), 0, both.weights(), 0, size);
    SparseVector[] wanted = new SparseVector[2 * size];
    Arrays.setAll(wanted, i -> i < size ? targets.row(i) : firstPass.row(i - size));
    return new TrainingBatch(
        rows.select(IntStream.range(0, 2 * size).map(i -> i % size).toArray()),
        new NeighborCodes(both, network.code(rows, context)),
        SparseMatrix.of(wanted, targets.columns()));
  }

  /** The codes that a network in training gives. */
  SparseMatrix codes(Weights weights, ExecutionContext context) {
    return codes(new NetworkCoder(weights), rows, context);
  }

  /** A network's codes, given these rows in the form that it takes: whole, once it is trained. */
  SparseMatrix codes(NetworkCoder network, Matrix input, ExecutionContext context) {
    // Over a batch, the neighbours' codes come from the network's own first pass.
    NeighborCodes neighbors =
        graph == null
            ? null
            : new NeighborCodes(
                graph, referenceCodes != null ? referenceCodes : network.code(input, context));
    return network.code(input, neighbors, context);
  }

  /** The mean squared distance from some codes to the true ones. */
  double error(SparseMatrix codes) {
    double excess =
        IntStream.range(0, size())
            .mapToDouble(i -> codes.row(i).dot(codes.row(i)) - 2 * codes.row(i).dot(targets.row(i)))
            .average()
            .orElse(0);
    return Math.max(0, energy() + excess);
  }

  /**
   * How much more of the prepared rows some codes leave than the true ones, in the units of {@link
   * #energy}. It judges codes of matching pursuit, of which very different ones fit equally well.
   */
  double excessResidual(Matrix prepared, SparseMatrix codes, DenseMatrix atoms) {
    double excess =
        ReconstructionErrors.sum(atoms, prepared, codes)
            - ReconstructionErrors.sum(atoms, prepared, targets);
    double atomEnergy =
        Arrays.stream(atoms.array()).mapToDouble(a -> Kernels.dot(a, a, a.length)).sum();
    return atomEnergy > 0 ? Math.max(0, excess) / size() * atoms.rows() / atomEnergy : 0;
  }

  /** The error of predicting zeros. */
  double energy() {
    return IntStream.range(0, size())
        .mapToDouble(i -> targets.row(i).dot(targets.row(i)))
        .average()
        .orElse(0);
  }
}
