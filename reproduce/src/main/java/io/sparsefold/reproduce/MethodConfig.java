package io.sparsefold.reproduce;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;

/** A method at a paper's settings, in Sparsefold's convention. It works on rows of length 1. */
record MethodConfig(Method method, int atoms, double lambda, double gamma, int neighbors) {
  /** Settings that a method ignores are normalised, so that equal models share a cache key. */
  MethodConfig {
    gamma = method.usesGraph() ? gamma : 0;
    neighbors = method.usesGraph() ? neighbors : 3;
  }

  MethodConfig with(Method changed, double changedGamma) {
    return new MethodConfig(changed, atoms, lambda, changedGamma, neighbors);
  }

  MethodConfig lasso() {
    return with(Method.LASSO, 0);
  }

  MethodConfig withAtoms(int changed) {
    return new MethodConfig(method, changed, lambda, gamma, neighbors);
  }

  MethodConfig withLambda(double changed) {
    return new MethodConfig(method, atoms, changed, gamma, neighbors);
  }

  MethodConfig withGamma(double changed) {
    return with(method, changed);
  }

  MethodConfig withNeighbors(int changed) {
    return new MethodConfig(method, atoms, lambda, gamma, changed);
  }

  /** The model that is taught on some rows. */
  Model model(ExperimentContext context, LabeledDataset training, long seed) {
    return context.cached(
        Model.class, () -> teach(context, training, seed), this, training.name(), seed);
  }

  /** The codes of the rows on which the model was taught. */
  SparseMatrix codes(ExperimentContext context, LabeledDataset training, long seed) {
    return method.usesGraph()
        ? model(context, training, seed).requireReference().codes()
        : codes(context, training, training, GraphMode.REFERENCE, seed);
  }

  /** The exact codes of new rows. */
  SparseMatrix codes(
      ExperimentContext context,
      LabeledDataset training,
      LabeledDataset test,
      GraphMode graph,
      long seed) {
    return context.cached(
        SparseMatrix.class,
        () -> {
          Model model = model(context, training, seed);
          return ExactCoder.of(model)
              .coder(graph)
              .code(
                  model.preprocessing().apply(test.rows(), context.execution()),
                  context.execution());
        },
        this,
        training.name(),
        test.name(),
        graph,
        seed);
  }

  private Model teach(ExperimentContext context, LabeledDataset training, long seed) {
    ExecutionContext execution = context.execution();
    Teacher.Builder teacher =
        Teacher.builder()
            .method(method)
            .atoms(context.atoms(atoms))
            .lambda(lambda)
            .seed(seed)
            .threads(execution.threads());
    if (method.usesGraph()) {
      teacher.gamma(gamma).neighbors(neighbors);
    }
    return teacher.build().teach(training.rows(), execution.listener());
  }
}
