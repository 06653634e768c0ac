package io.sparsefold.teacher.internal;

import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.internal.srsc.SrscSolver;
import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;

/** All that the teacher knows about a {@link Method}. A new method is one more constant here. */
public enum Regularizer {
  /** The lasso's ℓ1 norm. */
  L1(Form.CONVEX, "active-set", "ista", 0, (one, other) -> 0),
  /** GraphSC's squared distances between neighbours' codes. */
  LAPLACIAN(Form.CONVEX, "relaxation", "ista", 1, Regularizer::halfSquaredDistance),
  /** SRSC's distances between neighbours' supports. */
  SUPPORT_DISTANCE(Form.NONCONVEX, "working-set", "pgd", 0.5, Regularizer::supportDistance),
  /** Matching pursuit's limit on the number of nonzeros. */
  CARDINALITY(Form.GREEDY, "omp", "omp", 0, (one, other) -> 0);

  private enum Form {
    CONVEX,
    NONCONVEX,
    GREEDY
  }

  @SuppressWarnings("ImmutableEnumChecker") // Every one is a pure function.
  private final ToDoubleBiFunction<SparseVector, SparseVector> edgeCost;

  private final Form form;
  private final String defaultSolver;
  private final String baselineSolver;
  private final double paperGamma;

  Regularizer(
      Form form,
      String defaultSolver,
      String baselineSolver,
      double paperGamma,
      ToDoubleBiFunction<SparseVector, SparseVector> edgeCost) {
    this.form = form;
    this.defaultSolver = defaultSolver;
    this.baselineSolver = baselineSolver;
    this.paperGamma = paperGamma;
    this.edgeCost = edgeCost;
  }

  /** The regularizer of a stored name. */
  public static Regularizer of(Method method) {
    return switch (method) {
      case LASSO -> L1;
      case GRAPHSC -> LAPLACIAN;
      case SRSC -> SUPPORT_DISTANCE;
      case OMP -> CARDINALITY;
    };
  }

  /** Whether the problem has an optimum that a solver can certify. */
  public boolean convex() {
    return form == Form.CONVEX;
  }

  /** Whether a number of nonzeros, and not λ, sets the sparsity. */
  public boolean greedy() {
    return form == Form.GREEDY;
  }

  /** The name of the fastest solver. */
  public String defaultSolver() {
    return defaultSolver;
  }

  /** The name of the plain iterative solver, which encoders are compared with step for step. */
  public String baselineSolver() {
    return baselineSolver;
  }

  /** The weight of the graph term in the method's paper. */
  public double paperGamma() {
    return paperGamma;
  }

  /** What an edge of weight 1 between two codes adds to R(Z). */
  public double edgeCost(SparseVector one, SparseVector other) {
    return edgeCost.applyAsDouble(one, other);
  }

  /** Whether a code's value only marks its atom as used, as SRSC's ε does. */
  public boolean isMarker(float value) {
    return this == SUPPORT_DISTANCE && value == SrscSolver.EPSILON;
  }

  private static double halfSquaredDistance(SparseVector one, SparseVector other) {
    return (one.dot(one) + other.dot(other)) / 2 - one.dot(other);
  }

  private static double supportDistance(SparseVector one, SparseVector other) {
    int count = one.nonzeros() + other.nonzeros();
    for (int atom : one.indices()) {
      count -= Arrays.binarySearch(other.indices(), atom) >= 0 ? 2 : 0;
    }
    return count;
  }
}
