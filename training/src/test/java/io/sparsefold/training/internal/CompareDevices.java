package io.sparsefold.training.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Shared;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Device;
import io.sparsefold.training.Trainer;
import io.sparsefold.training.TrainerSettings;
import io.sparsefold.training.TrueCodes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/**
 * The part of .ci/gpu that trains on a device and on the CPU, compares their errors, and times a
 * step. Its arguments are {@code opencl} or {@code cuda}, the path of torch_fold.py, and a scratch
 * folder. It exits with 1 if the device fails, and with 2 if there is none.
 */
public final class CompareDevices {
  private static final double TOLERANCE = 0.05;
  private static final int BATCH = 1024;
  private static final double SECONDS = 3;

  private CompareDevices() {}

  public static void main(String[] args) {
    boolean cuda = args[0].equals("cuda");
    UnaryOperator<Trainer.Builder> there =
        it -> cuda ? it.device(Device.CUDA) : it.backend(Backend.OPENCL);
    Processor processor = cuda ? Processor.CUDA : Processor.ANY_OPENCL;
    String fault = DeviceProbe.fault(processor);
    if (!fault.isEmpty()) {
      if (cuda) { // A build with CUDA must still start ND4J on the CPU.
        Small.train(Small.trainer().backend(Backend.ND4J).epochs(1), Small.SRSC);
        System.out.println("ok: without a card, ND4J falls back to the CPU");
      }
      System.out.println("NOT RUN: " + fault);
      System.exit(2);
    }
    System.out.println(
        "On " + processor.title() + (processor.isGpu() ? ":" : ", which is NOT A GPU:"));
    boolean agree = errorsAgree(there);
    time(there, processor.isGpu(), Path.of(args[1]), Path.of(args[2]));
    System.exit(agree ? 0 : 1);
  }

  private static boolean errorsAgree(UnaryOperator<Trainer.Builder> there) {
    DenseMatrix rows = Synthetic.clustered(2000, 50, 30, 0.5, 1);
    Model teacher =
        Teacher.builder()
            .method(Method.SRSC)
            .gamma(0.01)
            .atoms(75)
            .build()
            .teach(rows, Listener.SILENT);
    Map<String, Function<Trainer.Builder, Model>> runs = new LinkedHashMap<>();
    for (EncoderKind kind : EncoderKind.values()) {
      for (GraphMode graph : Architecture.of(kind).graphs()) {
        runs.put(
            Require.word(kind) + ", graph " + Require.word(graph),
            it ->
                it.encoder(kind)
                    .graph(graph)
                    .augmentation(0)
                    .build()
                    .train(teacher, Dataset.of(rows)));
      }
    }
    runs.put(
        "fold, denoising",
        it -> it.noise(0.1).augmentation(0).build().train(teacher, Dataset.of(rows)));
    TrueCodes sparse = TrueCodes.simulated(Synthetic.unit(75, 50, 2), 0.05, false);
    runs.put("true codes, scalars alone", it -> it.layers(6).noise(0.01).build().train(sparse));
    TrueCodes alike = TrueCodes.measured(Synthetic.unit(50, 15, 3), Dataset.of(rows));
    runs.put("true codes, all weights", it -> it.layers(6).build().train(alike));
    Supplier<Trainer.Builder> trainer =
        () -> Trainer.builder().epochs(3).batchSize(100).listener(Listener.SILENT);
    ToDoubleFunction<Model> error =
        model -> model.requireNetwork().history().get(2).validationError();
    boolean agree = true;
    for (var run : runs.entrySet()) {
      double cpu = error.applyAsDouble(run.getValue().apply(trainer.get().backend(Backend.FUSED)));
      double device = error.applyAsDouble(run.getValue().apply(there.apply(trainer.get())));
      boolean ok = Math.abs(device - cpu) <= TOLERANCE * cpu;
      print(
          "%s: %s: error %.4g against the fused backend's %.4g",
          ok ? "ok" : "FAILED", run.getKey(), device, cpu);
      agree &= ok;
    }
    return agree;
  }

  /**
   * The fused backend is faster on sparser codes, so every contender takes over from its training.
   */
  private static void time(
      UnaryOperator<Trainer.Builder> there, boolean gpu, Path script, Path folder) {
    boolean real = System.getenv("SPARSEFOLD_SHARED") != null;
    DenseMatrix rows = real ? Shared.usps("train") : Synthetic.clustered(7291, 256, 100, 0.5, 1);
    Model teacher =
        Teacher.builder()
            .method(Method.LASSO)
            .atoms(300)
            .lambda(0.1)
            .standardize(false)
            .build()
            .teach(rows, Listener.SILENT);
    Supplier<Trainer.Builder> trainer =
        () -> Trainer.builder().batchSize(BATCH).augmentation(gpu ? 3 : 0);
    TrainerConfig fused = TrainerSettings.of(trainer.get().backend(Backend.FUSED));
    ExecutionContext all = ExecutionContext.parallel();
    TrainingTask task =
        new DistillationTask(new DistillationDataset(teacher, rows, "", 0.1, 0, all), fused, all);
    LabeledRows round = task.round(0, 0, all);

    print(
        "A row of a 6-layer fold with 300 atoms, on %s, in batches of %d:",
        real ? "USPS" : "generated rows of USPS's size", BATCH);
    try (TrainingState cpu = new TrainingState(task, fused, ExecutionContext.SERIAL);
        TrainingState device =
            new TrainingState(task, TrainerSettings.of(there.apply(trainer.get())), all)) {
      double onCpu = secondsForARow(cpu, round);
      device.restore(cpu.snapshot());
      double onDevice = secondsForARow(device, round);
      print("  %.3g us on the device", 1e6 * onDevice);
      print(
          "  %.3g us on the fused backend, on one core: a speed-up of %.3g",
          1e6 * onCpu, onCpu / onDevice);

      Map<String, Matrix> arrays = new HashMap<>(cpu.weights().matrices());
      arrays.put("rows", round.rows());
      arrays.put("targets", round.targets());
      arrays.put("codes", new NetworkCoder(cpu.weights()).code(round.rows(), all));
      arrays.forEach(
          (name, matrix) ->
              AtomicFile.write(folder.resolve(name + ".npy"), out -> Npy.write(out, matrix)));
      String[] peer =
          inPyTorch(script.toString(), folder.toString(), "" + BATCH, gpu ? "gpu" : "cpu")
              .split(" ", 3);
      if (peer.length < 3) {
        print(
            "  PyTorch did NOT RUN: set SPARSEFOLD_PYTHON to a Python whose torch can use this device");
      } else {
        double seconds = Double.parseDouble(peer[0]);
        print(
            "  %.3g us in %s, whose codes differ by %.1e: a speed-up of %.3g",
            1e6 * seconds, peer[2], Double.parseDouble(peer[1]), seconds / onDevice);
      }
    }
  }

  /** The fastest of some passes, with their shuffling and their reads of the loss. */
  private static double secondsForARow(TrainingState state, LabeledRows round) {
    LabeledRows loaded = state.prepare(round).get();
    SplittableRandom random = new SplittableRandom(1);
    DoubleSummaryStatistics seconds = new DoubleSummaryStatistics();
    while (seconds.getCount() < 3 || seconds.getSum() < SECONDS) {
      int[] order = Shuffle.order(loaded.size(), random);
      long start = System.nanoTime();
      state.pass(loaded, order, rows -> 1e-3);
      seconds.accept((System.nanoTime() - start) / 1e9);
    }
    return seconds.getMin() / loaded.size();
  }

  /** What the script prints, which is nothing without Python or PyTorch. */
  private static String inPyTorch(String... arguments) {
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, System.getenv().getOrDefault("SPARSEFOLD_PYTHON", "python3"));
    try {
      Process process =
          new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
      return new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).trim();
    } catch (IOException noPython) {
      return "";
    }
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
