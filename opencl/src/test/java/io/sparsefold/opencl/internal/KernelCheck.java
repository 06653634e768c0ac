package io.sparsefold.opencl.internal;

import io.sparsefold.models.internal.tensor.Engine;
import io.sparsefold.models.internal.tensor.Operation;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Every kind of kernel against the {@link Reference}, at sizes that fill no tile, work-group or
 * chunk. It needs no test framework, so that Oclgrind and .ci/gpu can run it too.
 */
public final class KernelCheck {
  /** Of a result's largest value. */
  private static final double TOLERANCE = 2e-5;

  private KernelCheck() {}

  /** Checks the best device, and exits with 1 if it fails. */
  public static void main(String[] args) {
    if (OpenClDevice.all().isEmpty()) {
      System.out.println("NOT RUN: OpenCL finds no device");
      System.exit(2);
    }
    OpenClDevice device = OpenClDevice.all().get(0);
    List<String> faults = new ArrayList<>(selectionFaults(device));
    cases().forEach((name, results) -> faults.addAll(faults(device, name, results, 1)));
    faults.forEach(fault -> System.out.println("FAILED: " + fault));
    if (faults.isEmpty()) {
      System.out.println("ok: the kernels agree with double precision on " + device.name);
    }
    System.exit(faults.isEmpty() ? 0 : 1);
  }

  /** Some results of random inputs, by name. */
  static Map<String, List<Tensor>> cases() {
    Map<String, List<Tensor>> cases = new LinkedHashMap<>();
    for (int[] size : new int[][] {{1, 1, 1}, {3, 7, 5}, {65, 17, 66}, {5, 523, 3}}) {
      int m = size[0];
      int k = size[1];
      int n = size[2];
      cases.put(
          "products of " + Arrays.toString(size),
          List.of(
              Tensor.input(m, k + 2).slice(1, k + 1).product(Tensor.input(k, n)),
              Tensor.input(m, k).timesTransposed(Tensor.input(n, k + 1).slice(1, k + 1)),
              Tensor.input(k, m).transposedTimes(Tensor.input(k, n))));
    }
    for (int[] size : new int[][] {{3, 1}, {5, 37}, {131, 3}, {3, 301}, {2, 2051}}) {
      Tensor a = Tensor.input(size[0], size[1]);
      Tensor b = Tensor.input(size[0], size[1]);
      Tensor row = Tensor.input(1, size[1]);
      Tensor column = Tensor.input(size[0], 1);
      Tensor ramp = a.times(b).minus(row).max(column).min(b.abs().sqrt());
      Tensor below = a.abs().plus(1).times(-1); // Its largest value is below zero.
      Tensor weights = below.minus(below.largest()).exp();
      cases.put(
          "rows of " + Arrays.toString(size),
          List.of(
              ramp,
              ramp.sign().plus(a.positive()).over(b.abs().plus(2).log()),
              weights.over(weights.rowSums()).times(a.length()).plus(b.mean())));
    }
    Tensor tall = Tensor.input(70, 9);
    Tensor flat = Tensor.input(3, 2050);
    Tensor twice = tall.times(2);
    Tensor joined = Tensor.join(List.of(twice, tall.slice(2, 5), twice, Tensor.filled(1, 2, 3)));
    cases.put(
        "column sums",
        List.of(tall.columnSums(), tall.flat().slice(27, 72).reshape(5).columnSums()));
    cases.put(
        "views",
        List.of(
            tall,
            joined,
            joined.slice(625, 640).reshape(5).gather(IntStream.of(2, 0, 0, 1)),
            Tensor.join(List.of(joined.slice(9, 18), joined)).times(Tensor.varying(() -> 0.25))));
    cases.put(
        "thin products",
        List.of(
            flat.flat().slice(2050, 6150).reshape(2).timesTransposed(flat),
            Tensor.input(3, 1).transposedTimes(flat),
            flat.dot(flat.abs()),
            tall.dot(twice)));
    Tensor mixed = Tensor.input(1, 3).mix(List.of(tall, twice, Tensor.filled(70, 9, 0)));
    cases.put(
        "more operands than a kernel takes",
        List.of(Stream.generate(() -> Tensor.input(70, 9)).limit(70).reduce(mixed, Tensor::plus)));
    return cases;
  }

  /** Runs a program so often, each time on new values, and lists what is wrong. */
  static List<String> faults(OpenClDevice device, String name, List<Tensor> results, int runs) {
    List<Tensor> inputs =
        Tensor.order(results, it -> it.operands).stream()
            .filter(it -> it.operation == Operation.INPUT)
            .toList();
    List<String> faults = new ArrayList<>();
    Random random = new Random(1);
    try (OpenClEngine engine = new OpenClEngine(device)) {
      Engine.Program<OpenClEngine.Buffer> program = engine.compile(inputs, results);
      for (int run = 0; run < runs; run++) {
        Map<Tensor, float[]> values = new LinkedHashMap<>();
        inputs.forEach(input -> values.put(input, gaussian(input.size(), random)));
        List<OpenClEngine.Buffer> made =
            results.stream().map(it -> engine.upload(new float[it.size()])).toList();
        program.run(values.values().stream().map(engine::upload).toList(), made);
        Reference reference = new Reference(values);
        for (int i = 0; i < results.size(); i++) {
          double[] expected = reference.of(results.get(i));
          float[] actual = engine.download(made.get(i));
          double scale = Arrays.stream(expected).map(Math::abs).reduce(1, Math::max);
          double gap =
              IntStream.range(0, actual.length)
                  .mapToDouble(j -> Math.abs(actual[j] - expected[j]))
                  .reduce(0, Math::max);
          if (Double.isNaN(gap) || gap > TOLERANCE * scale) {
            faults.add("%s: result %s is off by %s".formatted(name, i, gap));
          }
        }
      }
    }
    return faults;
  }

  /** Selects from a run of a matrix's rows, and reads a run of the selection. */
  static List<String> selectionFaults(OpenClDevice device) {
    Random random = new Random(2);
    float[][] rows = Stream.generate(() -> gaussian(37, random)).limit(9).toArray(float[][]::new);
    int[] chosen = {6, 0, 3, 3, 1, 5, 2, 6};
    try (OpenClEngine engine = new OpenClEngine(device)) {
      OpenClEngine.Buffer selected = engine.select(engine.rows(engine.upload(rows), 2, 9), chosen);
      return IntStream.range(0, chosen.length)
          .filter(
              i ->
                  !Arrays.equals(
                      engine.download(engine.rows(selected, i, i + 1)), rows[2 + chosen[i]]))
          .mapToObj(i -> "selected row " + i + " is wrong")
          .toList();
    }
  }

  static float[] gaussian(int count, Random random) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }
}
