package io.sparsefold.opencl.internal;

import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.opencl.internal.Node.Kind;
import io.sparsefold.opencl.internal.Node.View;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Turns tensors into nodes. Reshapes and slices become views, which move no value. */
final class Lowering {
  /** A product's terms are split until it has about so many tiles of 64 × 64 to hand out. */
  private static final int ENOUGH_TILES = 512;

  private static final int MIN_SPAN = 256;

  /** The most values that one work-item adds up alone. */
  private static final int MAX_PARTS = 32;

  /** The nodes that the results need, each after its operands. */
  final List<Node> nodes = new ArrayList<>();

  final List<View> results;
  final int side;

  private final Map<Tensor, View> views = new HashMap<>();

  /** For work-groups of side × side work-items. */
  Lowering(List<Tensor> wanted, int side) {
    this.side = side;
    Tensor.order(wanted, it -> it.operands).forEach(tensor -> views.put(tensor, lower(tensor)));
    // A result that is given is copied, since an earlier result may overwrite its buffer.
    results =
        viewsOf(wanted).stream()
            .map(view -> view.node().kind == Kind.GIVEN ? copy(view) : contiguous(view))
            .toList();
  }

  private View lower(Tensor tensor) {
    List<View> in = viewsOf(tensor.operands);
    return switch (tensor.operation) {
      case INPUT -> leaf(Kind.GIVEN, tensor);
      case CONSTANT -> leaf(isUniform(tensor.values) ? Kind.NUMBER : Kind.GIVEN, tensor);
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
      case DOT -> reduce("sum", reshape(reduce("sum", map("%s * %s", in)), 1));
      case MIX -> throw new IllegalArgumentException("it serves only exports");
      case SUM -> tensor.columns == 1 ? reduce("sum", in.get(0)) : columnSums(in.get(0));
      case LARGEST -> reduce("fmax", in.get(0));
      case MEAN -> map("%s / %s", List.of(reduce("sum", in.get(0)), number(in.get(0).columns())));
      case LENGTH -> map("sqrt(%s)", List.of(reduce("sum", map("%1$s * %1$s", in))));
      case RESHAPE -> reshape(in.get(0), tensor.rows);
      case SLICE -> in.get(0).slice(tensor.start(), tensor.columns);
      case GATHER -> gather(in.get(0), tensor.indices);
      case JOIN -> join(in, tensor.size());
    };
  }

  private View product(View a, boolean aByRows, View b, boolean bByRows) {
    int m = aByRows ? a.columns() : a.rows();
    int k = aByRows ? a.rows() : a.columns();
    int n = bByRows ? b.columns() : b.rows();
    int tiles = ceiling(m, 64) * ceiling(n, 64);
    int parts = Math.max(1, Math.min(Math.min(ENOUGH_TILES / tiles, k / MIN_SPAN), MAX_PARTS));
    View left = stored(a);
    View right = stored(b);
    View partial = add(Kind.PRODUCT, parts * m, n, "", List.of(left, right));
    partial.node().product =
        new Launch(
            "product",
            "",
            parts * ceiling(m, 4 * side) * ceiling(n, 4 * side),
            List.of(m, n, k, ceiling(k, parts), aByRows ? 1 : 0, bByRows ? 1 : 0),
            List.of(left, right, partial));
    String sum = "columnSum(%s + " + (n == 1 ? "r" : "r * columns + c") + ", %s, (int) %s)";
    return parts == 1
        ? partial
        : add(Kind.LOOKUP, m, n, sum, List.of(reshape(partial, parts), number(parts)));
  }

  private View reduce(String function, View rows) {
    int chunks = ceiling(rows.columns(), FusedKernel.span(rows.rows(), rows.columns()));
    return rows.columns() == 1
        ? rows
        : reduce(function, add(Kind.REDUCTION, rows.rows(), chunks, function, List.of(rows)));
  }

  private View columnSums(View matrix) {
    return product(leaf(Kind.GIVEN, Tensor.filled(1, matrix.rows(), 1)), false, matrix, true);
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

  /** Has each part computed within the join. One that lies elsewhere already is copied there. */
  private View join(List<View> parts, int size) {
    Node join = new Node(Kind.JOIN, 1, size, "", List.of());
    for (View part : parts) {
      Node node = part.node();
      if (node.source != null || node.owner != null || node.size() != part.size()) {
        node = copy(part).node();
      }
      node.owner = join;
      node.offset = join.operands.stream().mapToInt(View::size).sum();
      join.operands.add(node.whole());
    }
    nodes.add(join);
    return join.whole();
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
    nodes.add(node);
    return node.whole();
  }

  private List<View> viewsOf(List<Tensor> tensors) {
    return tensors.stream().map(it -> Objects.requireNonNull(views.get(it))).toList();
  }

  private static boolean isUniform(float[] values) {
    return IntStream.range(1, values.length).allMatch(i -> values[i] == values[0]);
  }

  /** The quotient, rounded up. */
  static int ceiling(int count, int divisor) {
    return (count - 1) / divisor + 1;
  }
}
