package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.Provenance;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Dictionary;
import io.sparsefold.teacher.internal.ExactCoding;
import io.sparsefold.teacher.internal.Lazy;
import io.sparsefold.teacher.internal.Solvers;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A teacher and its rows, split for validation and ready to give lessons. Immutable, so that the
 * trials of a search share one.
 */
public final class Course {
  private static final int MOST_HELD_OUT = 4096;

  private final StoredModel teacher;
  private final ExactCoding exact;
  private final Graphs graphs;
  private final Lazy<Features> stretched;
  private final Matrix rows;
  private final int[] training;
  private final int[] heldOut;
  private final Surroundings surroundings;

  private Course(StoredModel teacher, Matrix rows, double validation, long seed, Run run) {
    this.teacher = teacher;
    this.exact = ExactCoding.of(teacher);
    Dictionary dictionary = exact.dictionary();
    this.stretched = new Lazy<>(() -> new Features(dictionary, Stretch.of(dictionary)));
    this.graphs = new Graphs(teacher);
    this.rows = rows;
    int[] order = Shuffle.order(rows.rows(), new SplittableRandom(seed));
    int held = (int) Math.max(1, Math.min(MOST_HELD_OUT, validation * order.length));
    this.heldOut = IntStream.of(order).limit(held).sorted().toArray();
    this.training = IntStream.of(order).skip(held).sorted().toArray();
    Matrix anchors = teacher.method().usesGraph() ? teacher.requireReference().rows() : rows;
    var edges = teacher.problem().edges();
    this.surroundings =
        new Surroundings(rows, anchors, training, edges.neighbors(), edges.exact(), run);
  }

  /** Prepares raw rows, holds out a share of them, and finds each one's surroundings. */
  public static Course of(StoredModel teacher, Matrix raw, double validation, long seed, Run run) {
    if (raw.rows() < 2) {
      throw new InputException(
          "training needs at least 2 rows, one of them to validate on, but there are "
              + raw.rows());
    }
    run.progress("preparing", 0, 1);
    Matrix prepared = teacher.preprocessing().apply(raw, run);
    if (teacher.reference() != null && teacher.requireReference().rows().equals(prepared)) {
      prepared = teacher.requireReference().rows(); // One copy is enough.
    }
    Course course = new Course(teacher, prepared, validation, seed, run.quiet());
    run.progress("preparing", 1, 1);
    return course;
  }

  /** The model whose codes are learned. */
  public StoredModel teacher() {
    return teacher;
  }

  /** The prepared rows that are held out. */
  public Matrix heldOutRows() {
    return rows.select(heldOut);
  }

  /** Text that differs if the teacher or the rows do. */
  public String fingerprint() {
    var problem = teacher.problem();
    return String.join(
        " ",
        Provenance.hash(rows),
        Provenance.hash(teacher.basis()),
        teacher.method().name(),
        Arrays.toString(
            new double[] {problem.lambda(), problem.gamma(), problem.ridge(), problem.nonzeros()}),
        problem.nonNegative()
            + " "
            + problem.edges().neighbors()
            + " "
            + problem.edges().weighting());
  }

  /** The width of any encoder's features. It is known without making them. */
  int featureWidth() {
    return Features.width(exact.dictionary());
  }

  /** Only fold's rows are stretched: the papers' cells start as their solvers do. */
  Features features(EncoderKind encoder) {
    return encoder == EncoderKind.FOLD ? stretched.get() : new Features(exact.dictionary(), null);
  }

  /** The rows that are not held out. */
  int[] trainingRows() {
    return training.clone();
  }

  /** The held-out rows with their true codes. */
  Lesson validation(EncoderKind encoder, GraphMode mode, Run run) {
    return lesson(heldOut, heldOut.length, encoder, mode, new SplittableRandom(0), run);
  }

  /** Some real rows, and after them one fresh row for each of the other rows chosen. */
  Lesson lesson(
      int[] chosen,
      int real,
      EncoderKind encoder,
      GraphMode mode,
      SplittableRandom random,
      Run run) {
    Matrix drawn = surroundings.draw(chosen, real, random);
    CodingTask task = CodingTask.of(exact.dictionary(), teacher.problem(), drawn);
    DenseMatrix seen = features(encoder).of(drawn);
    if (mode == GraphMode.BATCH) {
      Graph graph = graphs.batch(drawn, run);
      SparseMatrix lasso = exact.lasso(drawn, run);
      SparseMatrix targets = Solvers.solve(task.withGraph(graph).withStart(lasso), run).codes();
      return new Lesson(seen, targets, graph, null, lasso);
    }
    Graph graph = null;
    SparseMatrix anchors = null;
    if (teacher.method().usesGraph()) {
      graph = graphs.reference(drawn, surroundings.nearest(drawn, chosen));
      anchors = teacher.requireReference().codes();
      task = task.tiedTo(graph, anchors);
    }
    SparseMatrix targets = Solvers.solve(task, run).codes();
    return new Lesson(seen, targets, mode == GraphMode.NONE ? null : graph, anchors, targets);
  }
}
