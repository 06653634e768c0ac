package io.sparsefold.training.internal;

import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.encoder.internal.dense.Gradients;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Engine;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.training.Optimizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Training by the dense descriptions, on any {@link Engine}. The weights, the optimiser's state and
 * a round's examples stay on its device, and a step neither reads from there nor sends an array.
 *
 * @param <M> a matrix on that device
 */
final class DenseBackend<M> implements TrainingBackend {
  /** A pass's batches come in two sizes. */
  private static final int PROGRAMS = 2;

  private final Engine<M> engine;
  private final NetworkSpec spec;
  private final TrainingObjective objective;
  private final UpdateRule rule;
  private final Map<Integer, Engine.Program<M>> programs = new HashMap<>();

  private M state;
  private M error;
  private List<M> examples = List.of();
  private List<M> ordered = List.of();

  /** The present step's learning rate, with any correction of Adam's bias. */
  private double rate;

  /** A backend that closes its engine when it is closed itself. */
  DenseBackend(Engine<M> engine, Weights start, TrainingObjective objective, UpdateRule rule) {
    this.engine = engine;
    this.spec = start.spec();
    this.objective = objective;
    this.rule = rule;
    this.state = engine.upload(Arrays.copyOf(start.values(), 3 * spec.size() + 1));
    this.error = engine.upload(new float[1]);
  }

  @Override
  public void load(TrainingBatch loaded) {
    freeExamples();
    prepare(loaded).run();
  }

  @Override
  public Runnable prepare(TrainingBatch next) {
    List<Supplier<M>> sent = DenseBatch.values(spec, next).stream().map(engine::send).toList();
    return () -> {
      freeExamples();
      examples = sent.stream().map(Supplier::get).toList();
    };
  }

  @Override
  public void order(int[] indices) {
    ordered.forEach(engine::free);
    ordered = examples.stream().map(matrix -> engine.select(matrix, indices)).toList();
  }

  @Override
  public void step(int from, int to, long stepsTaken, double learningRate) {
    rate =
        learningRate
            * (rule.optimizer() == Optimizer.ADAM
                ? UpdateRule.biasCorrection(stepsTaken)
                : 1.0 / (to - from));
    if (programs.size() == PROGRAMS && !programs.containsKey(to - from)) {
      programs.values().forEach(Engine.Program::close);
      programs.clear();
    }
    List<M> inputs = new ArrayList<>(List.of(state, error));
    ordered.forEach(matrix -> inputs.add(engine.rows(matrix, from, to)));
    programs.computeIfAbsent(to - from, this::describe).run(inputs, List.of(state, error));
  }

  private Engine.Program<M> describe(int rows) {
    Tensor before = Tensor.input(1, 3 * spec.size() + 1);
    Tensor sum = Tensor.input(1, 1);
    DenseBatch batch = DenseBatch.of(spec, rows);
    DenseWeights weights = DenseWeights.of(spec, before);
    Loss.Value loss = objective.dense(weights, batch);
    List<Tensor> gradients =
        Gradients.of(loss.objective(), Tensor.of(1), weights.blocks().values());
    Tensor after = rule.apply(before, gradients, rows, loss.error(), Tensor.varying(() -> rate));
    return engine.compile(
        Stream.concat(Stream.of(before, sum), batch.inputs().stream()).toList(),
        List.of(after, sum.plus(loss.error())));
  }

  @Override
  public double takeError() {
    double sum = engine.download(error)[0];
    engine.free(error);
    error = engine.upload(new float[1]);
    return sum;
  }

  @Override
  public float[] state() {
    return engine.download(state);
  }

  @Override
  public void restore(float[] earlier) {
    engine.free(state);
    state = engine.upload(earlier);
  }

  @Override
  public void close() {
    freeExamples();
    List.of(state, error).forEach(engine::free);
    engine.close();
  }

  private void freeExamples() {
    Stream.concat(examples.stream(), ordered.stream()).forEach(engine::free);
    examples = List.of();
    ordered = List.of();
  }
}
