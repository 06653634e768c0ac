package io.sparsefold.opencl.internal;

import io.sparsefold.opencl.internal.Node.Kind;
import io.sparsefold.opencl.internal.Node.View;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/**
 * Writes the kernel for a group of elementwise operations and reductions over the same rows. It
 * goes over a row's columns once, and once more after each reduction that something waits for. Each
 * value is computed once, in a register: one that a later pass needs is stored and read back by the
 * same work-item. Sizes and numbers are arguments, so layers and batches share their kernels.
 */
final class FusedKernel {
  /** The columns that a work-group takes of a long row. */
  private static final int CHUNK = 2048;

  /** So many rows fill a device, however long they are. */
  private static final int MANY_ROWS = 128;

  /** The most columns for a work-item, until a row has a whole work-group. */
  private static final int COLUMNS_PER_LANE = 4;

  private final List<Node> nodes;
  private final Set<Node> stored = new HashSet<>();

  /** How many passes follow the one that computes each node. */
  private final Map<Node, Integer> passes = new HashMap<>();

  private final Map<View, String> arguments = new LinkedHashMap<>();

  /** The variables in scope. Those of columns last, and the others end with their pass. */
  private final Map<View, String> variables = new HashMap<>();

  private final StringBuilder body = new StringBuilder();
  private int names;

  /** A kernel for some nodes, the last first, of which other launches read some. */
  FusedKernel(List<Node> backwards, Set<Node> readLater) {
    backwards.forEach(node -> passes.put(node, 0));
    for (Node node : backwards) {
      for (View operand : node.operands) {
        int wait = operand.node().kind == Kind.REDUCTION ? 1 : 0;
        passes.computeIfPresent(operand.node(), (it, pass) -> Math.max(pass, pass(node) + wait));
      }
    }
    for (Node node : backwards) {
      node.operands.stream()
          .map(View::node)
          .filter(operand -> operand.columns > 1 && pass(operand) > pass(node))
          .forEach(stored::add);
    }
    backwards.stream().filter(readLater::contains).forEach(stored::add);
    nodes = new ArrayList<>(backwards);
    Collections.reverse(nodes);
  }

  /** The columns of a row that one work-group takes. */
  static int span(int rows, int columns) {
    return rows < MANY_ROWS ? Math.min(columns, CHUNK) : columns;
  }

  /** Its launch over so many columns, in work-groups of that size. */
  Launch launch(int columns, int groupSize) {
    for (int pass = Collections.max(passes.values()); pass >= 0; pass--) {
      int present = pass;
      writePass(nodes.stream().filter(node -> pass(node) == present).toList());
    }
    StringBuilder text = new StringBuilder("(SHAPE");
    arguments.forEach(
        (view, name) ->
            text.append(
                (view.isNumber()
                        ? ", float %s"
                        : stored.contains(view.node()) ? ", OUT(%s)" : ", IN(%s)")
                    .formatted(name)));
    text.append(") {\nBEGIN\n").append(body).append("}\n");
    UUID hash = UUID.nameUUIDFromBytes(text.toString().getBytes(StandardCharsets.UTF_8));
    String name = "fused_" + Long.toHexString(hash.getMostSignificantBits());

    int rows = nodes.get(0).rows;
    int span = span(rows, columns);
    int lanes = 1;
    while (lanes < groupSize && lanes * COLUMNS_PER_LANE < span) {
      lanes *= 2;
    }
    return new Launch(
        name,
        "KERNEL " + name + text,
        Lowering.ceiling(rows, groupSize / lanes) * Lowering.ceiling(columns, span),
        List.of(rows, columns, lanes, span),
        List.copyOf(arguments.keySet()));
  }

  /** First what has one value for the row, then the loop over its columns, then the reductions. */
  private void writePass(List<Node> pass) {
    List<Node> wide = pass.stream().filter(node -> node.width() > 1).toList();
    List<Node> reductions = wide.stream().filter(node -> node.kind == Kind.REDUCTION).toList();
    pass.stream().filter(node -> node.width() == 1).forEach(this::compute);
    if (wide.isEmpty()) {
      return;
    }
    wide.forEach(
        node -> node.operands.stream().filter(it -> it.columns() == 1).forEach(this::value));
    reductions.forEach(it -> declare(it.whole(), it.formula.equals("sum") ? "0.0f" : "-INFINITY"));
    line("EACH_COLUMN {");
    wide.forEach(this::compute);
    line("}");
    for (Node node : reductions) {
      String total = value(node.whole());
      line(total + " = " + node.formula + "OfLanes(" + total + ", scratch, lanes);");
      store(node, "if (leads) ", " + chunk");
    }
    variables.keySet().removeIf(view -> view.columns() > 1);
  }

  private void compute(Node node) {
    View first = node.operands.get(0);
    if (node.kind == Kind.REDUCTION) {
      String total = value(node.whole());
      line(total + " = " + node.formula + "(" + total + ", " + value(first) + ");");
      return;
    }
    Object[] operands;
    if (node.kind == Kind.LOOKUP) {
      String name = argument(first);
      String address = "(" + name + " + " + name + "Offset)";
      operands = new Object[] {address, name + "Stride", value(node.operands.get(1))};
    } else {
      operands = node.operands.stream().map(this::value).toArray();
    }
    declare(node.whole(), node.formula.formatted(operands));
    if (node.columns == 1) {
      store(node, "if (leads && chunk == 0) ", "");
    } else {
      store(node, "", " + c");
    }
  }

  /** The variable that holds a view's value here. It is loaded if there is none yet. */
  private String value(View view) {
    String known = view.isNumber() ? argument(view) : variables.get(view);
    return known != null ? known : declare(view, element(view, view.columns() == 1 ? "" : " + c"));
  }

  private void store(Node node, String condition, String column) {
    if (stored.contains(node)) {
      line(condition + element(node.whole(), column) + " = " + value(node.whole()) + ";");
    }
  }

  /** A view of one row is given a stride of zero, and so serves every row. */
  private String element(View view, String column) {
    return "%1$s[%1$sOffset + r * %1$sStride%2$s]".formatted(argument(view), column);
  }

  private String argument(View view) {
    return arguments.computeIfAbsent(view, absent -> "m" + arguments.size());
  }

  private String declare(View view, String value) {
    String name = "v" + names++;
    variables.put(view, name);
    line("float " + name + " = " + value + ";");
    return name;
  }

  private int pass(Node node) {
    return passes.getOrDefault(node, -1);
  }

  private void line(String text) {
    body.append(text).append('\n');
  }
}
