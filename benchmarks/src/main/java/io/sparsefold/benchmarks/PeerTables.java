package io.sparsefold.benchmarks;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;

/** Which comparisons make up the tables of several rivals. */
final class PeerTables {
  /** A default run on MNIST takes minutes, and the time for a row is what is measured. */
  private static final int MNIST_EPOCHS = 2;

  private PeerTables() {}

  static void main(Bench bench, Report report) throws Exception {
    Workload usps = bench.usps();
    report.comparisons("USPS, " + usps.atoms() + " atoms, one core");
    AgainstScikitLearn scikitLearn = new AgainstScikitLearn(usps, report);
    scikitLearn.lasso();
    scikitLearn.dictionary();
    scikitLearn.neighbors();
    AgainstOnnxRuntime onnx = new AgainstOnnxRuntime(usps, report);
    onnx.encoder(Method.SRSC, EncoderKind.FOLD);
    onnx.encoder(Method.LASSO, EncoderKind.LISTA);
    AgainstOurselves ourselves = new AgainstOurselves(usps, report);
    ourselves.encoder(Method.SRSC);
    ourselves.encoder(Method.GRAPHSC);
    ourselves.literalSrsc();
    report.comparisons("Two threads");
    ourselves.threads();
  }

  static void variants(Bench bench, Report report) throws Exception {
    Workload usps = bench.usps();
    Workload mnist = bench.mnist();
    Workload wide = usps.with(bench.small() ? 100 : 1024, usps.lambda());
    variant("MNIST, " + mnist.atoms() + " atoms, one core", mnist, report);
    new AgainstScikitLearn(mnist, report).neighbors();
    variant("USPS, " + wide.atoms() + " atoms, one core", wide, report);
    variant("USPS, dense codes (λ = 0.01), one core", usps.with(usps.atoms(), 0.01), report);
  }

  /** What an encoder saves grows with the training rows, among which the exact solver searches. */
  static void encoders(Bench bench, Report report) {
    report.comparisons("The graph-free encoder and the size of the training set, one core");
    encoder("USPS", bench.usps(), bench.epochs(), report);
    encoder("MNIST", bench.mnist(), bench.epochs() > 0 ? bench.epochs() : MNIST_EPOCHS, report);
  }

  private static void encoder(String name, Workload workload, int epochs, Report report) {
    new AgainstOurselves(workload, report)
        .encoder(
            "%s, %s training rows: a row".formatted(name, workload.train().rows()),
            workload.trained(Method.SRSC, EncoderKind.FOLD, epochs));
  }

  private static void variant(String title, Workload workload, Report report) throws Exception {
    report.comparisons(title);
    new AgainstScikitLearn(workload, report).lasso();
    new AgainstOnnxRuntime(workload, report).encoder(Method.LASSO, EncoderKind.FOLD);
    new AgainstOurselves(workload, report).encoder(Method.LASSO);
  }
}
