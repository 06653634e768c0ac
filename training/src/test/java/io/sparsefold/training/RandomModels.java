package io.sparsefold.training;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.preprocessing.CenterColumns;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.models.internal.preprocessing.Ignore;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.Project;
import io.sparsefold.models.internal.preprocessing.ScaleColumns;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/** Encoders with random weights, in which every term of a cell counts, for the exports' tests. */
final class RandomModels {
  static final int WIDTH = 13;
  static final int ATOMS = 19;
  private static final int PREPARED = 8;

  static final Preprocessing EVERY_STEP =
      Preprocessing.none(WIDTH)
          .then(new Ignore(new int[] {0, 5, 12}))
          .then(new CenterRow())
          .then(new CenterColumns(Synthetic.unit(1, 10, 1).row(0)))
          .then(new ScaleColumns(new float[] {1, 2, 3, 1, 0.5f, 1, 2, 0.1f, 1, 4}))
          .then(new Project(Synthetic.unit(PREPARED, 10, 2)))
          .then(new UnitLength());

  /** Steps that take a flat row to zero. */
  static final Preprocessing PATCHES =
      Preprocessing.none(PREPARED).then(new CenterRow()).then(new UnitLength());

  private static final Model TEACHER =
      Teacher.builder()
          .atoms(ATOMS)
          .gamma(0.01)
          .threads(1)
          .build()
          .teach(Synthetic.clustered(90, PREPARED, 4, 0.5, 3), Listener.SILENT);

  private RandomModels() {}

  /** Every kind with every graph that it can use, signed and non-negative. */
  static Stream<Arguments> everyEncoder() {
    return Stream.of(false, true)
        .flatMap(
            nonNegative ->
                Stream.of(EncoderKind.values())
                    .flatMap(
                        kind ->
                            Architecture.of(kind).graphs().stream()
                                .map(graph -> Arguments.of(kind, graph, nonNegative))));
  }

  static Model fold(Preprocessing steps) {
    return of(steps, EncoderKind.FOLD, GraphMode.NONE, false, 5);
  }

  static Model of(
      Preprocessing steps, EncoderKind kind, GraphMode graph, boolean nonNegative, int layers) {
    Model teacher =
        new Model(
                new Problem(Method.SRSC, 0.1, 0.01, 0, nonNegative, 0, 0, Problem.Edges.binary(3)),
                List.of(),
                steps,
                TEACHER.dictionaryMatrix(),
                TEACHER.provenance())
            .withReference(TEACHER.reference());
    NetworkSpec spec = NetworkSpec.of(teacher, kind, layers, graph);
    Random random = new Random(4);
    float[] values = new float[spec.size()];
    for (NetworkSpec.Block block : spec.blocks()) {
      double spread = block.name().equals("W") || block.name().equals("gains") ? 0.3 : 0.12;
      for (int i = block.offset(); i < block.row(block.rows()); i++) {
        values[i] = (float) (spread * random.nextGaussian());
      }
    }
    for (int layer = 0; kind == EncoderKind.FOLD && layer < layers; layer++) {
      int row = spec.block("gains").row(layer);
      values[row + Gain.DRIVE.column] += 0.5f;
      values[row + Gain.FLOOR.column] *= 0.1f; // So that some atoms pass.
      values[row + Gain.CUT.column] *= 0.02f;
      values[row + Gain.LOG_DAMPING.column] -= 3;
    }
    return with(teacher, graph, new Weights(spec, values));
  }

  /** The untrained fold of true codes, which passes messages. */
  static Model recovering() {
    return Trainer.builder()
        .epochs(0)
        .layers(5)
        .validation(0.005)
        .listener(Listener.SILENT)
        .build()
        .train(TrueCodes.simulated(Synthetic.unit(ATOMS, WIDTH, 6), 0.1, false));
  }

  static Model with(Model teacher, GraphMode graph, Weights weights) {
    NetworkSpec spec = weights.spec();
    return teacher.withNetwork(
        new EncoderParameters(
            spec.kind(),
            spec.layers(),
            graph,
            weights.matrices(),
            List.of(),
            null,
            ErrorDistribution.UNKNOWN,
            null,
            spec.sizes(),
            null));
  }

  /** Random rows, of which the first is zero and the second flat. */
  static float[][] rows(int count, int width) {
    DenseMatrix rows = Synthetic.gaussian(count, width, 5);
    Arrays.fill(rows.row(0), 0);
    Arrays.fill(rows.row(1), 0.7f);
    return rows.array();
  }

  /** The largest difference from the runtime's codes; NaN if there is one among the given. */
  static double distance(Model model, float[][] rows, float[][] given) {
    float[][] expected = model.encoder().encode(rows).toDense().array();
    double largest = given.length == expected.length ? 0 : Double.NaN;
    for (int i = 0; i < given.length; i++) {
      for (int atom = 0; atom < ATOMS; atom++) {
        largest = Math.max(largest, Math.abs(expected[i][atom] - given[i][atom]));
      }
    }
    return largest;
  }
}
