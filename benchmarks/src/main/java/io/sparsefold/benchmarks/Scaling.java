package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.Teacher;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The teacher and the approximate index on MNIST, and on ten shifted copies of it. */
final class Scaling {
  private static final int SIDE = 28;
  private static final int NEIGHBORS = 3;
  private static final int[][] SHIFTS = {
    {0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}, {2, 0}
  };

  private record Figures(int rows, double teaching, double heap, double search, double recall) {}

  private Scaling() {}

  static void print(Bench bench, Report report) {
    Workload mnist = bench.mnist();
    Teacher teacher = mnist.teacher(Method.SRSC).sample(Integer.MAX_VALUE).build();
    measure(teacher, mnist.train().slice(0, mnist.train().rows() / 6)); // For the JIT.
    report.table(
        "From MNIST to ten shifted copies of it, all cores",
        "Rows",
        "`teach --sample all`",
        "Largest live heap",
        "Approximate 3-neighbour graph",
        "Its recall");
    Figures few = print(measure(teacher, mnist.train()), report);
    Figures many = print(measure(teacher, shifted(mnist.train())), report);
    report.row(
        "Growth",
        Report.ratio(many.teaching / few.teaching),
        Report.ratio(many.heap / few.heap),
        Report.ratio(many.search / few.search),
        "");
  }

  private static Figures print(Figures figures, Report report) {
    report.row(
        "" + figures.rows,
        Report.time(figures.teaching),
        Limits.size(figures.heap),
        Report.time(figures.search),
        report.verdict(Check.of(figures.recall >= 0.95, "%.3f", figures.recall)));
    return figures;
  }

  private static Figures measure(Teacher teacher, DenseMatrix raw) {
    HeapWatch watch = new HeapWatch();
    Matrix rows = teacher.teach(raw, watch).requireReference().rows();
    double teaching = watch.seconds();
    ExecutionContext context = ExecutionContext.parallel();
    long start = System.nanoTime();
    Neighbors found = NeighborIndex.approximate(rows, context).searchSelf(NEIGHBORS, context);
    double search = (System.nanoTime() - start) / 1e9;
    return new Figures(
        raw.rows(), teaching, (double) watch.largest(), search, recall(found, rows, context));
  }

  /** On other rows than those that the index measured itself on. */
  private static double recall(Neighbors found, Matrix rows, ExecutionContext context) {
    int[] sample = Shuffle.sample(rows.rows(), 3000, new SplittableRandom(7));
    int[][] truth =
        NeighborIndex.exact(rows, context)
            .search(rows.select(sample), NEIGHBORS + 1, context)
            .indices();
    double hits = 0;
    for (int i = 0; i < sample.length; i++) {
      int own = sample[i];
      hits +=
          Arrays.stream(truth[i])
              .filter(row -> row != own)
              .limit(NEIGHBORS)
              .map(
                  row ->
                      Arrays.stream(found.indices()[own]).anyMatch(other -> other == row) ? 1 : 0)
              .sum();
    }
    return hits / NEIGHBORS / sample.length;
  }

  private static DenseMatrix shifted(DenseMatrix images) {
    float[][] copies = Arrays.copyOf(images.array(), SHIFTS.length * images.rows());
    for (int i = images.rows(); i < copies.length; i++) {
      copies[i] = new float[SIDE * SIDE];
      int down = SHIFTS[i / images.rows()][0];
      int right = SHIFTS[i / images.rows()][1];
      for (int y = Math.max(0, down); y < SIDE + Math.min(0, down); y++) {
        System.arraycopy(
            images.row(i % images.rows()),
            (y - down) * SIDE + Math.max(0, -right),
            copies[i],
            y * SIDE + Math.max(0, right),
            SIDE - Math.abs(right));
      }
    }
    return DenseMatrix.of(copies);
  }
}
