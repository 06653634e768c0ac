package io.sparsefold.opencl.internal;

import io.sparsefold.models.internal.tensor.Tensor;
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
import java.util.stream.IntStream;

/** Turns tensors into nodes. Reshapes and slices become views, which move no value. */
final class Lowering {
  /** A product with at most so many results or terms would leave a tile nearly empty. */
  private static final int FEW_RESULTS = 64;

  private static final int FEW_TERMS = 16;

  /** A product's terms are split until it has about so many tiles of 64 × 64 to hand out. */
  private static final int ENOUGH_TILES = 512;

  private static final int MIN_SPAN = 256;

  /** The most values that one work-item adds up alone. */
  private static final int MAX_PARTS = 32;

  /** The nodes that the results need, each after its operands. */
  final List<Node> nodes = new ArrayList<>();

  final List<View> results;

  private final List<Node> made = new ArrayList<>();
  private final Map<Tensor, View> views = new HashMap<>();

  Lowering(List<Tensor> wanted) {
    Tensor.order(wanted, it -> it.operands).forEach(tensor -> views.put(tensor, lower(tensor)));
    // A result that is given is copied, since an earlier result may overwrite its buffer.
    results =
        viewsOf(wanted).stream()
            .map(view -> view.node().kind == Kind.GIVEN ? copy(view) : contiguous(view))
            .toList();
    Set<Node> needed = new HashSet<>();
    results.forEach(result -> needed.add(result.node()));
    for (int at = made.size() - 1; at >= 0; at--) {
      if (needed.contains(made.get(at))) {
        made.get(at).operands.forEach(operand -> needed.add(operand.node()));
      }
    }
    for (Node node : made.stream().filter(needed::contains).toList()) {
      if (node.kind == Kind.JOIN) {
        placeParts(node);
      }
      nodes.add(node);
    }
  }

  /** Has each part computed within the join. One that lies elsewhere already is copied there. */
  private void placeParts(Node join) {
    int offset = 0;
    for (int i = 0; i < join.operands.size(); i++) {
      View part = join.operands.get(i);
      Node node = part.node();
      if (node.kind == Kind.GIVEN || node.owner != null || node.size() != part.size()) {
        node = copy(part).node();
        nodes.add(node);
        join.operands.set(i, node.whole());
      }
      node.owner = join;
      node.offset = offset;
      offset += part.size();
    }
  }

  private View lower(Tensor tensor) {
    List<View> in = viewsOf(tensor.operands);
    return switch (tensor.operation) {
      case INPUT -> leaf(Kind.GIVEN, tensor);
      case CONSTANT -> leaf(isUniform(tensor.values()) ? Kind.NUMBER : Kind.GIVEN, tensor);
      case NUMBER -> leaf(Kind.NUMBER, tensor);
      case ADD -> map("%s + %s", in);
      case SUBTRACT -> map("%s - %s", in);
      case MULTIPLY -> map("%s * %s", in);
      case DIVIDE -> map("%s / %s", in);
      case MIN -> map("fmin(%s, %s)", in);
      case MAX -> map("fmax(%s, %s)", in);
      case ABS -> map("fabs(%s)", in);
      case SIGN -> map("sign(%s)", in);
      case POSITIVE -> map("%s > 0.0f ? 1.0f : 0.0f", in);
      case SQRT -> map("sqrt(%s)", in);
      case EXP -> map("exp(%s)", in);
      case LOG -> map("log(%s)", in);
      case PRODUCT -> product(in.get(0), false, in.get(1), true);
      case PRODUCT_NT -> product(in.get(0), false, in.get(1), false);
      case PRODUCT_TN -> product(in.get(0), true, in.get(1), true);
      case MIX -> mix(in.get(0), in.subList(1, in.size()));
      case SUM -> tensor.columns == 1 ? reduce("sum", in.get(0)) : columnSums(in.get(0));
      case LARGEST -> reduce("fmax", in.get(0));
      case MEAN -> map("%s / %s", List.of(reduce("sum", in.get(0)), number(in.get(0).columns())));
      case LENGTH -> map("sqrt(%s)", List.of(reduce("sum", map("%1$s * %1$s", in))));
      case RESHAPE -> reshape(in.get(0), tensor.rows);
      case SLICE -> in.get(0).block(0, tensor.indices().get(0), tensor.rows, tensor.columns);
      case GATHER -> gather(in.get(0), tensor.indices());
      case JOIN -> join(in);
    };
  }

  private View product(View a, boolean aByRows, View b, boolean bByRows) {
    int m = aByRows ? a.columns() : a.rows();
    int k = aByRows ? a.rows() : a.columns();
    int n = bByRows ? b.columns() : b.rows();
    if (!bByRows && m * n <= FEW_RESULTS && k > FusedKernel.CHUNK) {
      List<View> dots = new ArrayList<>();
      for (View left : rowsOf(a)) {
        rowsOf(b).forEach(right -> dots.add(reduce("sum", map("%s * %s", List.of(left, right)))));
      }
      return reshape(join(dots), m);
    }
    if (bByRows && m == 1 && k <= FEW_TERMS && n > FusedKernel.CHUNK) {
      return mix(a, rowsOf(b));
    }
    int tiles = ceiling(m, 64) * ceiling(n, 64);
    int parts = Math.max(1, Math.min(Math.min(ENOUGH_TILES / tiles, k / MIN_SPAN), MAX_PARTS));
    View partial = add(Kind.PRODUCT, parts * m, n, "", List.of(stored(a), stored(b)));
    partial.node().product = new Node.Product(m, n, k, ceiling(k, parts), aByRows, bByRows);
    return parts == 1 ? partial : sumOfRows(reshape(partial, parts), m);
  }

  /** The gains are a row or a column. */
  private View mix(View gains, List<View> terms) {
    List<View> operands = new ArrayList<>();
    for (int i = 0; i < terms.size(); i++) {
      operands.add(gains.rows() == 1 ? gains.block(0, i, 1, 1) : gains.block(i, 0, 1, 1));
      operands.add(terms.get(i));
    }
    return map(String.join(" + ", Collections.nCopies(terms.size(), "%s * %s")), operands);
  }

  private View reduce(String function, View rows) {
    int chunks = ceiling(rows.columns(), FusedKernel.span(rows.rows(), rows.columns()));
    return rows.columns() == 1
        ? rows
        : reduce(function, add(Kind.REDUCTION, rows.rows(), chunks, function, List.of(rows)));
  }

  private View columnSums(View matrix) {
    return matrix.rows() <= MAX_PARTS
        ? sumOfRows(stored(matrix), 1)
        : product(leaf(Kind.GIVEN, Tensor.filled(1, matrix.rows(), 1)), false, matrix, true);
  }

  /** The sum of a few rows, as a matrix of this height. */
  private View sumOfRows(View parts, int height) {
    int width = parts.columns() / height;
    String at = width == 1 ? "r" : "r * columns + c";
    return add(
        Kind.LOOKUP,
        height,
        width,
        "columnSum(%s + " + at + ", %s, (int) %s)",
        List.of(parts, number(parts.rows())));
  }

  /** A float holds the index of any column that a row can have. */
  private View gather(View matrix, List<Integer> indices) {
    float[] chosen = new float[indices.size()];
    IntStream.range(0, chosen.length).forEach(i -> chosen[i] = indices.get(i).floatValue());
    return add(
        Kind.LOOKUP,
        matrix.rows(),
        chosen.length,
        "%s[r * %s + (int) %s]",
        List.of(stored(matrix), leaf(Kind.GIVEN, Tensor.of(chosen))));
  }

  private View join(List<View> parts) {
    int size = parts.stream().mapToInt(View::size).sum();
    return add(Kind.JOIN, 1, size, "", parts.stream().map(this::contiguous).toList());
  }

  private View reshape(View view, int rows) {
    int columns = view.size() / rows;
    if (rows == view.rows()) {
      return view;
    }
    View run = view.isNumber() ? view : contiguous(view);
    return new View(run.node(), run.offset(), rows, columns, columns);
  }

  private View map(String formula, List<View> operands) {
    int rows = operands.stream().mapToInt(View::rows).max().orElseThrow();
    int columns = operands.stream().mapToInt(View::columns).max().orElseThrow();
    return add(Kind.MAP, rows, columns, formula, operands);
  }

  private View copy(View view) {
    return map("%s", List.of(view));
  }

  private View contiguous(View view) {
    return view.isContiguous() ? view : copy(view);
  }

  private View stored(View view) {
    return view.isNumber() ? copy(view) : view;
  }

  private View number(int value) {
    return leaf(Kind.NUMBER, Tensor.of(value));
  }

  private View leaf(Kind kind, Tensor source) {
    View view = add(kind, source.rows, source.columns, "", List.of());
    view.node().source = source;
    return view;
  }

  private View add(Kind kind, int rows, int columns, String formula, List<View> operands) {
    Node node = new Node(kind, rows, columns, formula, operands);
    made.add(node);
    return node.whole();
  }

  private List<View> viewsOf(List<Tensor> tensors) {
    return tensors.stream().map(it -> Objects.requireNonNull(views.get(it))).toList();
  }

  private static List<View> rowsOf(View matrix) {
    return IntStream.range(0, matrix.rows())
        .mapToObj(row -> matrix.block(row, 0, 1, matrix.columns()))
        .toList();
  }

  private static boolean isUniform(float[] values) {
    return IntStream.range(1, values.length).allMatch(i -> values[i] == values[0]);
  }

  /** The quotient, rounded up. */
  static int ceiling(int count, int divisor) {
    return (count - 1) / divisor + 1;
  }
}
