package io.sparsefold.opencl.internal;

import io.sparsefold.models.internal.tensor.Engine;
import io.sparsefold.models.internal.tensor.Operation;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.opencl.internal.Node.View;
import io.sparsefold.opencl.internal.OpenClEngine.Buffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jocl.cl_kernel;

/**
 * Launches with their memory, which is all taken beforehand. Each has a kernel object of its own,
 * so a run sets only the arguments that change, and then queues everything without waiting.
 */
final class OpenClProgram implements Engine.Program<Buffer> {
  private final OpenClEngine engine;
  private final List<Tensor> inputs;
  private final List<View> results;
  private final Map<Node, Buffer> buffers = new HashMap<>();
  private final List<cl_kernel> kernels = new ArrayList<>();

  /** What a run does, given its inputs. */
  private final List<Consumer<List<Buffer>>> steps = new ArrayList<>();

  OpenClProgram(OpenClEngine engine, List<Tensor> inputs, List<Tensor> wanted) {
    Lowering lowered = new Lowering(wanted, engine.device.side);
    List<Launch> launches = Fusion.of(lowered);
    this.engine = engine;
    this.inputs = inputs;
    this.results = lowered.results;
    allocate(launches);
    engine.device.build(launches);
    launches.forEach(this::prepare);
  }

  /** A buffer whose last reader has been queued serves the next node of its size. */
  private void allocate(List<Launch> launches) {
    List<List<Node>> uses = new ArrayList<>(); // Inputs and constants have buffers of their own.
    Map<Node, Integer> lastUses = new HashMap<>();
    for (Launch launch : launches) {
      Stream<Node> roots = launch.views().stream().map(view -> view.node().root());
      uses.add(roots.filter(root -> root.source == null).toList());
      uses.get(uses.size() - 1).forEach(root -> lastUses.put(root, uses.size() - 1));
    }
    results.forEach(result -> lastUses.remove(result.node().root()));
    Map<Integer, Deque<Buffer>> spare = new HashMap<>();
    for (int at = 0; at < launches.size(); at++) {
      List<Node> roots = uses.get(at);
      for (Node root : roots) {
        Deque<Buffer> free = spare.computeIfAbsent(root.size(), size -> new ArrayDeque<>());
        buffers.computeIfAbsent(
            root, it -> free.isEmpty() ? engine.allocate(1, it.size()) : free.pop());
      }
      for (Node root : roots) {
        if (lastUses.remove(root, at)) {
          Objects.requireNonNull(spare.get(root.size())).push(buffer(root));
        }
      }
    }
  }

  private void prepare(Launch launch) {
    cl_kernel kernel = engine.kernel(launch.name());
    kernels.add(kernel);
    OpenClEngine.set(kernel, 0, launch.sizes().toArray());
    int next = launch.sizes().size();
    for (View view : launch.views()) {
      int index = next;
      next += view.isNumber() ? 1 : 3;
      Tensor source = view.node().source;
      if (source != null && source.operation == Operation.INPUT) {
        int input = inputs.indexOf(source);
        steps.add(given -> set(kernel, index, view, given.get(input)));
      } else if (source != null && source.operation == Operation.NUMBER) {
        steps.add(given -> OpenClEngine.set(kernel, index, (float) source.number()));
      } else if (view.isNumber()) {
        OpenClEngine.set(kernel, index, view.node().source().values[0]);
      } else {
        set(kernel, index, view, buffer(view.node().root()));
      }
    }
    steps.add(given -> engine.launch(kernel, launch.groups()));
  }

  private static void set(cl_kernel kernel, int index, View view, Buffer buffer) {
    int offset = buffer.offset() + view.node().start() + view.offset();
    OpenClEngine.set(kernel, index, buffer.memory(), offset, view.rows() == 1 ? 0 : view.stride());
  }

  /** A constant is sent when it is first asked for. */
  private Buffer buffer(Node root) {
    return buffers.computeIfAbsent(root, constant -> engine.upload(constant.source().values));
  }

  @Override
  public void run(List<Buffer> given, List<Buffer> wanted) {
    engine.device.run(
        () -> {
          steps.forEach(step -> step.accept(given));
          for (int i = 0; i < results.size(); i++) {
            Node node = results.get(i).node();
            engine.copy(buffer(node.root()), node.start() + results.get(i).offset(), wanted.get(i));
          }
        });
  }

  @Override
  public void close() {
    buffers.values().forEach(engine::free);
    kernels.forEach(engine::release);
  }
}
