package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.teacher.Teacher;
import java.util.function.Supplier;

/** A method at a paper's settings, in Sparsefold's convention. It works on rows of length 1. */
record MethodConfig(Method method, int atoms, double lambda, double gamma, int neighbors) {
  static MethodConfig lasso(int atoms, double lambda) {
    return new MethodConfig(Method.LASSO, atoms, lambda, 0, 0);
  }

  /** The same atoms and λ, with the graph term of GraphSC. */
  MethodConfig graphsc(double weight, int count) {
    return new MethodConfig(Method.GRAPHSC, atoms, lambda, weight, count);
  }

  /** The model that is taught on some rows. */
  Model model(ExperimentContext run, LabeledDataset training) {
    Teacher.Builder builder = run.teacher(method).atoms(run.atoms(atoms)).lambda(lambda);
    if (method.usesGraph()) {
      builder.gamma(gamma).neighbors(neighbors).weighting(Weighting.BINARY);
    }
    Teacher teacher =
        builder.features("1-" + training.rows().columns()).sample(Integer.MAX_VALUE).build();
    Supplier<Model> teach = () -> teacher.teach(Dataset.of(training.rows()));
    return run.cached(Model.class, teach, this, training.name(), run.seed());
  }

  /** The codes of the rows on which the model was taught. */
  SparseMatrix codes(ExperimentContext run, LabeledDataset training) {
    return codes(run, training, training, GraphMode.REFERENCE);
  }

  /** The exact codes of any rows. */
  SparseMatrix codes(
      ExperimentContext run, LabeledDataset training, LabeledDataset test, GraphMode graph) {
    Model model = model(run, training);
    Supplier<SparseMatrix> solve =
        () -> CodedDataset.of(model, test.dataset(), true, graph, run.execution()).codes();
    return run.cached(
        SparseMatrix.class, solve, this, training.name(), test.name(), graph, run.seed());
  }
}
