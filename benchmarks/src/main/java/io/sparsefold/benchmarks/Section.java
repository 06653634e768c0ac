package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;

/** The tables that can be asked for. */
enum Section {
  MAIN,
  MNIST,
  TRAINING,
  GLOVE,
  WORDNET,
  MISSING;

  void print(Bench bench, Report report) throws Exception {
    switch (this) {
      case MAIN -> peers(bench.usps(), report);
      case MNIST -> peers(bench.mnist(), report);
      case TRAINING -> TrainingRate.print(bench, report);
      case GLOVE -> Embeddings.of(bench, "glove", 5000, 16).print(report);
      case WORDNET -> Embeddings.of(bench, "wordnet", 2000, 32).print(report);
      case MISSING -> Imputation.print(bench, report);
    }
  }

  private static void peers(Workload workload, Report report) throws Exception {
    report.comparisons(workload.name() + ", " + workload.atoms() + " atoms, one core");
    AgainstScikitLearn scikitLearn = new AgainstScikitLearn(workload, report);
    scikitLearn.lasso();
    scikitLearn.dictionary();
    scikitLearn.neighbors();
    Model model = workload.trained();
    new AgainstOnnxRuntime(workload, report).encoder(model);

    // The exact solver's index is built before the timing.
    DenseMatrix rows = workload.test();
    Encoder learned = model.encoder();
    Encoder exact = ExactEncoder.of(model);
    double[] seconds =
        workload.bench().stopwatch().race(() -> learned.encode(rows), () -> exact.encode(rows));
    report.compare(
        "The encoder, a row",
        "our exact SRSC, neighbour search counted",
        seconds[0] / rows.rows(),
        seconds[1] / rows.rows(),
        Check.prediction(learned.encode(rows), exact.encode(rows)));
  }
}
