package io.sparsefold.benchmarks;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;

/** Which comparisons make up the two large tables. */
final class PeerTables {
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

  private static void variant(String title, Workload workload, Report report) throws Exception {
    report.comparisons(title);
    new AgainstScikitLearn(workload, report).lasso();
    new AgainstOnnxRuntime(workload, report).encoder(Method.LASSO, EncoderKind.FOLD);
    new AgainstOurselves(workload, report).encoder(Method.LASSO);
  }
}
