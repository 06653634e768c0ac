package io.sparsefold.reproduce;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.ExactCoder;
import java.util.function.Supplier;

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

  MethodConfig withNeighbors(int changed) {
    return new MethodConfig(method, atoms, lambda, gamma, changed);
  }

  /** The model that is taught on some rows. */
  Model model(ExperimentContext context, LabeledDataset training) {
    Teacher.Builder teacher = context.teacher(method).atoms(context.atoms(atoms)).lambda(lambda);
    teacher.features("1-" + training.rows().columns());
    if (method.usesGraph()) {
      teacher.gamma(gamma).neighbors(neighbors).weighting(Weighting.BINARY);
    }
    Supplier<Model> teach =
        () ->
            teacher
                .sample(Integer.MAX_VALUE)
                .build()
                .teach(training.rows(), context.execution().listener());
    return context.cached(Model.class, teach, this, training.name(), context.seed());
  }

  /** The codes of the rows on which the model was taught. */
  SparseMatrix codes(ExperimentContext context, LabeledDataset training) {
    return method.usesGraph()
        ? model(context, training).requireReference().codes()
        : codes(context, training, training, GraphMode.REFERENCE);
  }

  /** The exact codes of new rows. */
  SparseMatrix codes(
      ExperimentContext context, LabeledDataset training, LabeledDataset test, GraphMode graph) {
    Model model = model(context, training);
    Supplier<SparseMatrix> solve =
        () -> context.code(model, ExactCoder.of(model).coder(graph), test);
    return context.cached(
        SparseMatrix.class, solve, this, training.name(), test.name(), graph, context.seed());
  }
}
