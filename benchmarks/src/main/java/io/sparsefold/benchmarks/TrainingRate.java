package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Device;
import io.sparsefold.training.Trainer;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Adam on the 6-layer fold network, against the same network in PyTorch on the same cores. */
final class TrainingRate {
  private static final int BATCH = 512;

  private TrainingRate() {}

  static void print(Bench bench, Report report) throws IOException, InterruptedException {
    Workload usps = bench.usps();
    Model model = usps.trained();
    Map<String, Matrix> inputs = new HashMap<>(model.requireNetwork().weights());
    inputs.put("rows", model.requireReference().rows());
    inputs.put("targets", model.requireReference().codes());
    report.comparisons("Training fold on USPS, in batches of " + BATCH);
    for (int threads = 1; threads <= 2; threads++) {
      String work = "A row, forward and back, on " + (threads == 1 ? "one thread" : "two threads");
      var outcome =
          new PythonPeer(bench, threads)
              .run("training", inputs, BATCH, bench.stopwatch().seconds());
      if (outcome.isEmpty()) {
        report.skip(work, "PyTorch");
        continue;
      }
      DenseMatrix theirs = outcome.get().answer();
      Check check = Check.sameCodes(model.encoder().encode(usps.train()), theirs);
      report.compare(
          work,
          "PyTorch " + outcome.get().description(),
          secondsForARow(usps, threads),
          outcome.get().seconds(),
          check);
    }
  }

  /** Trains on the real rows alone, as the peer does. Validation between epochs is counted. */
  private static double secondsForARow(Workload usps, int threads) {
    SecondHalf clock = new SecondHalf();
    Trainer.builder()
        .epochs(usps.bench().small() ? 2 : 60)
        .device(Device.CPU)
        .backend(Backend.FUSED)
        .patience(0)
        .augmentation(0)
        .batchSize(BATCH)
        .threads(threads)
        .build()
        .train(usps.taught(Method.SRSC), usps.train(), clock);
    return clock.secondsForARow();
  }

  /** Times the second half of the training rows, when the JIT has done its work. */
  private static final class SecondHalf implements Listener {
    private long firstRow = -1;
    private long firstTime;
    private double secondsForARow = Double.NaN;

    @Override
    public synchronized void progress(String stage, long done, long total) {
      if (!stage.equalsIgnoreCase("training") || 2 * done < total || done == total) {
        return;
      }
      if (firstRow < 0) {
        firstRow = done;
        firstTime = System.nanoTime();
      } else {
        secondsForARow = (System.nanoTime() - firstTime) / 1e9 / (done - firstRow);
      }
    }

    synchronized double secondsForARow() {
      return secondsForARow;
    }
  }
}
