package io.sparsefold.opencl.internal;

import io.sparsefold.opencl.internal.Node.Kind;
import io.sparsefold.opencl.internal.Node.View;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Groups nodes into launches. It goes from the results backwards, and puts each node into the
 * latest launch that has its shape and that is early enough for all its readers.
 */
final class Fusion {
  /** A view takes 16 bytes of a kernel's arguments, and a device need take only 1,024. */
  private static final int MAX_VIEWS = 60;

  /** The nodes of one launch, the last first. */
  private static final class Group {
    final List<Node> nodes = new ArrayList<>();
    final Set<View> views = new HashSet<>();
    int columns = 1;

    /** A column goes with rows of any width. */
    boolean takes(Node node) {
      return nodes.get(0).isFused()
          && node.isFused()
          && node.rows == nodes.get(0).rows
          && (node.width() == columns || node.width() == 1 || columns == 1)
          && views.size() + node.operands.size() < MAX_VIEWS;
    }

    void add(Node node) {
      nodes.add(node);
      views.add(node.whole());
      views.addAll(node.operands);
      columns = Math.max(columns, node.width());
    }
  }

  private Fusion() {}

  /** The launches in their order. */
  static List<Launch> of(Lowering lowered) {
    List<Group> groups = new ArrayList<>(); // The last first.
    Map<Node, Integer> latest = new HashMap<>();
    Map<Node, Group> placed = new HashMap<>();
    for (int i = lowered.nodes.size() - 1; i >= 0; i--) {
      Node node = lowered.nodes.get(i);
      int at = latest.getOrDefault(node, 0);
      if (node.isFused() || node.kind == Kind.PRODUCT) {
        while (at < groups.size() && !groups.get(at).takes(node)) {
          at++;
        }
        if (at == groups.size()) {
          groups.add(new Group());
        }
        groups.get(at).add(node);
        placed.put(node, groups.get(at));
      }
      for (int operand = 0; operand < node.operands.size(); operand++) {
        boolean mayShare = node.kind == Kind.JOIN || node.canFuse(operand);
        latest.merge(node.operands.get(operand).node(), mayShare ? at : at + 1, Math::max);
      }
    }

    Set<Node> readLater = new HashSet<>();
    lowered.results.forEach(result -> readLater.add(result.node()));
    for (Node node : lowered.nodes) {
      node.operands.stream()
          .map(View::node)
          .filter(operand -> node.kind == Kind.JOIN || placed.get(operand) != placed.get(node))
          .forEach(readLater::add);
    }
    Collections.reverse(groups);
    return groups.stream()
        .map(
            group ->
                Objects.requireNonNullElseGet(
                    group.nodes.get(0).product,
                    () ->
                        new FusedKernel(group.nodes, readLater)
                            .launch(group.columns, lowered.side * lowered.side)))
        .toList();
  }
}
