import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Device;
import io.sparsefold.training.Trainer;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.UnaryOperator;

/** The part of .ci/cuda that trains on a GPU and on the CPU, and compares the two. */
public final class CompareDevices {
  /** After a few steps, the distance between the two sets of weights over the distance moved. */
  private static final double MAX_WEIGHT_GAP = 0.1;

  private static final double MAX_ERROR_RATIO = 1.1;

  private CompareDevices() {}

  public static void main(String[] args) {
    boolean rehearsal = List.of(args).contains("--rehearse");
    UnaryOperator<Trainer.Builder> there =
        trainer -> trainer.device(rehearsal ? Device.CPU : Device.CUDA).backend(Backend.ND4J);
    try {
      there.apply(Trainer.builder()).build();
    } catch (InputException e) {
      System.out.println("NOT RUN on a GPU: " + e.getMessage());
      return;
    }
    DenseMatrix rows = rehearsal ? rows(2000, 32) : rows(20_000, 256);
    Model teacher =
        Teacher.builder().atoms(rehearsal ? 48 : 512).build().teach(rows, Listener.SILENT);
    boolean agree = true;
    for (EncoderKind kind : EncoderKind.values()) {
      DenseMatrix few = rows.slice(0, 1000);
      float[] start = weights(trainer(kind, 0, 128), teacher, few);
      float[] cpu = weights(trainer(kind, 1, 128), teacher, few);
      float[] gpu = weights(there.apply(trainer(kind, 1, 128)), teacher, few);
      double gap = distance(cpu, gpu) / Math.max(1e-30, distance(cpu, start));

      int batch = rehearsal ? 128 : 1024;
      Run onCpu = Run.of(trainer(kind, 10, batch), teacher, rows);
      Run onGpu = Run.of(there.apply(trainer(kind, 10, batch)), teacher, rows);
      boolean ok = gap <= MAX_WEIGHT_GAP && onGpu.error() <= MAX_ERROR_RATIO * onCpu.error();
      agree &= ok;
      System.out.printf(
          Locale.ROOT,
          "%s: %s: weights differ by %.2g of their change; error %.4g against the CPU's %.4g;"
              + " %.1f s against %.1f s, a speed ratio of %.2f%n",
          ok ? "ok" : "FAILED",
          kind,
          gap,
          onGpu.error(),
          onCpu.error(),
          onGpu.seconds(),
          onCpu.seconds(),
          onCpu.seconds() / onGpu.seconds());
    }
    System.exit(agree ? 0 : 1);
  }

  private record Run(double error, double seconds) {
    static Run of(Trainer.Builder trainer, Model teacher, DenseMatrix rows) {
      long began = System.nanoTime();
      var history =
          trainer.build().train(teacher, rows, Listener.SILENT).encoderInfo().get().history();
      return new Run(
          history.get(history.size() - 1).validationError(), (System.nanoTime() - began) / 1e9);
    }
  }

  private static Trainer.Builder trainer(EncoderKind kind, int epochs, int batch) {
    return Trainer.builder()
        .encoder(kind)
        .epochs(epochs)
        .batchSize(batch)
        .augmentation(0)
        .device(Device.CPU);
  }

  private static float[] weights(Trainer.Builder trainer, Model teacher, DenseMatrix rows) {
    Model model = trainer.build().train(teacher, rows, Listener.SILENT);
    return Weights.of(StoredModel.of(model)).values();
  }

  private static double distance(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (a[i] - b[i]) * (double) (a[i] - b[i]);
    }
    return Math.sqrt(sum);
  }

  /** Noisy sums of five of some random directions. */
  private static DenseMatrix rows(int count, int width) {
    Random random = new Random(1);
    double[][] directions = new double[width][];
    for (int d = 0; d < width; d++) {
      directions[d] = random.doubles(width, -1, 1).toArray();
    }
    float[][] rows = new float[count][width];
    for (float[] row : rows) {
      for (int term = 0; term < 5; term++) {
        double[] direction = directions[random.nextInt(width)];
        double weight = random.nextGaussian();
        for (int j = 0; j < width; j++) {
          row[j] += (float) (weight * direction[j] + 0.05 * random.nextGaussian());
        }
      }
    }
    return DenseMatrix.of(rows);
  }
}
