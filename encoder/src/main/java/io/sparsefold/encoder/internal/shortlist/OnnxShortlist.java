package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.pursuit.AtomScorer;
import io.sparsefold.core.internal.pursuit.Refinement;
import io.sparsefold.core.internal.pursuit.ShortlistCoder;
import io.sparsefold.encoder.internal.OnnxGraph;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * A {@link ShortlistCoder} as ONNX operators, step for step, with a batch's rows in lockstep.
 *
 * <p>A code is a row of slots, each with an atom and a value. Atoms are counted from 1 here, and
 * atom 0, whose direction is zero, fills the slots and places in a shortlist that are empty.
 */
final class OnnxShortlist {
  /** A score times this, less its atom, orders atoms as the runtime's keys do. */
  private static final int KEY = 1 << 18;

  private final OnnxGraph graph;
  private final ShortlistCoder coder;
  private final int atoms;
  private final int places;
  private final boolean nonNegative;
  private final String directions;
  private final String inverseLengths;
  private final String scorer;
  private final List<String> projections = new ArrayList<>();

  /** Each row's largest magnitude, and the rows divided by it. */
  private final OnnxValue scales;

  private final OnnxValue rows;

  private record Code(OnnxValue slots, OnnxValue values) {}

  /** The variables after a pass through a loop, and where it is to go on. */
  private record Pass(OnnxValue more, List<OnnxValue> variables) {
    Pass(OnnxValue more, OnnxValue... variables) {
      this(more, List.of(variables));
    }
  }

  private OnnxShortlist(OnnxGraph graph, ShortlistCoder coder, String prepared) {
    this.graph = graph;
    this.coder = coder;
    this.atoms = coder.dictionary().size();
    this.places = coder.scorer().shortlist();
    this.nonNegative = coder.refinement().nonNegative();
    DenseMatrix unit = coder.dictionary().toMatrix();
    float[][] table = new float[atoms + 1][];
    float[] inverses = new float[atoms + 1];
    table[0] = new float[unit.columns()];
    for (int atom = 0; atom < atoms; atom++) {
      table[atom + 1] = unit.row(atom);
      inverses[atom + 1] = coder.dictionary().inverseLength(atom);
    }
    this.directions = graph.constant(table);
    this.inverseLengths = graph.constant(inverses);
    this.scorer = graph.constant(coder.scorer().weights().array());
    DenseMatrix projection = coder.scorer().projection();
    if (projection != null) {
      projections.add(graph.constant(projection.array()));
    }
    OnnxValue given = OnnxValue.of(graph, prepared);
    this.scales = given.apply("Abs").max(1);
    this.rows = given.times(scales.inverseWhere(scales.above(0)));
  }

  /** Adds the operators from prepared rows to dense codes. */
  static void add(OnnxGraph graph, ShortlistCoder coder, String prepared) {
    OnnxShortlist export = new OnnxShortlist(graph, coder, prepared);
    export.scatter(
        coder.refinement() instanceof Refinement.Pursuit pursuit
            ? export.pursue(pursuit)
            : export.descend((Refinement.Descent) coder.refinement()));
  }

  /** The candidates for each residual, as {@link AtomScorer} lists them. */
  private OnnxValue shortlist(OnnxValue residuals) {
    OnnxValue inputs = residuals;
    for (String projection : projections) {
      inputs = timesTransposed(inputs, projection);
    }
    OnnxValue energy = inputs.times(inputs).sum(1);
    OnnxValue scale = energy.apply("Sqrt").inverseWhere(energy.above(1e-30));
    OnnxValue rounded = inputs.times(scale).times(coder.scorer().inputLength()).apply("Round");
    OnnxValue scores = strength(timesTransposed(rounded, scorer));

    int buckets = coder.scorer().buckets();
    int padding = Math.floorMod(-atoms, buckets);
    String padded = graph.apply("Pad", scores.name(), graph.constant(new int[] {0, 0, 0, padding}));
    OnnxValue keys = new OnnxValue(graph, padded).times(KEY).minus(rows.range(atoms + padding));
    int[] shape = {0, (atoms + padding) / buckets, buckets};
    OnnxValue dealt =
        new OnnxValue(graph, graph.apply("Reshape", keys.name(), graph.constant(shape)));
    OnnxValue best = new OnnxValue(graph, top(dealt.max(1).withoutAxis(1)).get(0));
    OnnxValue score = best.plus(KEY - 1).times(1.0 / KEY).apply("Floor");
    OnnxValue atom = score.times(KEY).minus(best).plus(1);
    return atom.times(score.above(-1)).times(atom.above(atoms).not());
  }

  private Code pursue(Refinement.Pursuit pursuit) {
    int size = pursuit.nonzeros();
    int rounds = coder.rounds();
    OnnxValue empty = zeros(size);
    List<OnnxValue> end =
        loop(
            pursuit.maxRounds(rounds),
            List.of(empty, empty, empty.outer(empty), zeros(1).not()),
            (round, outer) -> {
              OnnxValue open = outer.get(3);
              OnnxValue done = round.plus(1);
              OnnxValue quota =
                  done.times((double) pursuit.plannedSteps(rounds, places))
                      .plus(rounds - 1)
                      .over(rows.constant(rounds))
                      .apply("Floor")
                      .apply("Min", rows.constant(size));
              OnnxValue listed = shortlist(residuals(outer.get(0), outer.get(1))).times(open);
              OnnxValue candidates = listed.lookUp(directions);
              List<OnnxValue> inner =
                  loop(
                      2 * places + size + 1,
                      List.of(outer.get(0), outer.get(1), outer.get(2), listed, zeros(1)),
                      (step, state) -> pivot(pursuit, quota, candidates, state));
              OnnxValue shortOfAtoms = rows.constant(size).above(inner.get(0).above(0).sum(1));
              OnnxValue hopeful = rows.constant(rounds).above(done).plus(inner.get(4)).above(0);
              OnnxValue stillOpen = open.times(shortOfAtoms).times(hopeful);
              return new Pass(stillOpen, inner.get(0), inner.get(1), inner.get(2), stillOpen);
            });
    return new Code(end.get(0), end.get(1));
  }

  /**
   * Drops a row's most negative atom if it must, or else tries its best candidate. The state is the
   * slots, their values, the inverse of their Gram matrix, the untried candidates, and how many
   * atoms have entered.
   */
  private Pass pivot(
      Refinement.Pursuit pursuit, OnnxValue quota, OnnxValue candidates, List<OnnxValue> state) {
    OnnxValue slots = state.get(0);
    OnnxValue values = state.get(1);
    OnnxValue inverse = state.get(2);
    OnnxValue untried = state.get(3);
    OnnxValue drops = nonNegative ? values.times(-1).max(1).above(0) : zeros(1);

    OnnxValue residuals = residuals(slots, values);
    OnnxValue error = residuals.times(residuals).sum(1).times(scales).times(scales);
    OnnxValue products = candidates.timesColumn(residuals);
    OnnxValue strengths = strength(products).times(untried.above(0));
    OnnxValue tries =
        quota
            .above(slots.above(0).sum(1))
            .times(strengths.max(1).above(Refinement.Pursuit.NOISE))
            .times(error.above(pursuit.tolerance()))
            .times(drops.not());
    OnnxValue picked = strengths.oneHotMax(places).times(tries);
    OnnxValue atom = untried.times(picked).sum(1);
    OnnxValue overlaps = slots.lookUp(directions).timesColumn(picked.timesMatrix(candidates));
    OnnxValue direction = inverse.timesColumn(overlaps);
    OnnxValue schur = curvature(atom, pursuit.ridge()).minus(overlaps.times(direction).sum(1));
    OnnxValue spread = direction.times(direction).sum(1).plus(1);
    OnnxValue enters =
        tries
            .times(slots.equalTo(atom).max(1).not())
            .times(schur.above(spread.times(Refinement.Pursuit.INDEPENDENT)));
    OnnxValue free = slots.above(0).not().oneHotMax(pursuit.nonzeros());
    OnnxValue border = direction.minus(free);
    OnnxValue scaled = border.times(schur.inverseWhere(enters));
    values = values.minus(scaled.times(products.times(picked).sum(1)));
    inverse = inverse.plus(scaled.outer(border));
    slots = slots.plus(free.times(atom).times(enters));

    if (nonNegative) {
      OnnxValue worst = values.times(-1).oneHotMax(pursuit.nonzeros()).times(drops);
      OnnxValue column = inverse.timesColumn(worst);
      OnnxValue step = column.times(column.times(worst).sum(1).inverseWhere(drops));
      OnnxValue kept = worst.not();
      values = values.minus(step.times(values.times(worst).sum(1))).times(kept);
      inverse = inverse.minus(step.outer(column)).times(kept.outer(kept));
      slots = slots.times(kept);
    }
    return new Pass(
        tries.plus(drops),
        slots,
        values,
        inverse,
        untried.times(picked.not()),
        state.get(4).plus(enters));
  }

  private Code descend(Refinement.Descent descent) {
    OnnxValue inverseScales = scales.inverseWhere(scales.above(0));
    OnnxValue lambda = inverseScales.times(descent.lambda());
    OnnxValue slots = zeros(1);
    OnnxValue values = slots;
    OnnxValue residuals = rows;
    for (int round = 1; round <= coder.rounds(); round++) {
      OnnxValue listed = shortlist(residuals);
      OnnxValue strengths = strength(listed.lookUp(directions).timesColumn(residuals));
      OnnxValue held = listed.withAxis(2).equalTo(slots.withAxis(1)).max(2).withoutAxis(2);
      OnnxValue violates =
          strengths.above(lambda.times(listed.lookUp(inverseLengths))).times(held.not());
      String strongestFirst =
          graph.apply(
              "GatherElements",
              Map.of("axis", 1),
              listed.times(violates).name(),
              top(strengths).get(1));
      OnnxValue working = new OnnxValue(graph, strongestFirst).followedBy(slots);
      int width = 1 + round * places;
      OnnxValue cut = inverseScales.times(round == coder.rounds() ? descent.cut() : 0);
      List<OnnxValue> end =
          loop(
              descent.sweeps() * width,
              List.of(residuals, zeros(places).followedBy(values)),
              (step, state) -> {
                OnnxValue sweep = step.over(rows.constant(width)).apply("Floor");
                OnnxValue slot = step.minus(sweep.times(width));
                OnnxValue atom = working.column(slot);
                OnnxValue direction = atom.lookUp(directions).withoutAxis(1);
                OnnxValue inverseLength = atom.lookUp(inverseLengths);
                OnnxValue old = state.get(1).column(slot);
                OnnxValue free = old.plus(direction.times(state.get(0)).sum(1));
                OnnxValue excess =
                    strength(free)
                        .minus(lambda.times(inverseLength))
                        .over(curvature(atom, descent.ridge()));
                OnnxValue passes = excess.times(inverseLength).above(cut);
                OnnxValue change = excess.times(passes).times(free.apply("Sign")).minus(old);
                return new Pass(
                    rows.constant(1),
                    state.get(0).minus(direction.times(change)),
                    state.get(1).plus(change.times(slot.equalTo(rows.range(width)))));
              });
      residuals = end.get(0);
      values = end.get(1);
      slots = working.times(values.apply("Abs").above(0));
    }
    return new Code(slots, values.times(descent.gain()));
  }

  private void scatter(Code code) {
    OnnxValue values = code.values().times(scales).times(code.slots().lookUp(inverseLengths));
    String dense =
        graph.apply(
            "ScatterElements",
            Map.of("axis", 1),
            graph.apply("Mul", zeros(1).asFloats(), graph.constant(new float[atoms + 1])),
            code.slots().asIndices(),
            values.asFloats());
    String one = graph.constant(new int[] {1});
    graph.apply("Slice", dense, one, graph.constant(new int[] {atoms + 1}), one);
  }

  private OnnxValue residuals(OnnxValue slots, OnnxValue values) {
    return rows.minus(values.timesMatrix(slots.lookUp(directions)));
  }

  /** The second derivative along an atom's direction. */
  private OnnxValue curvature(OnnxValue atom, double ridge) {
    OnnxValue inverseLength = atom.lookUp(inverseLengths);
    return inverseLength.times(inverseLength).times(ridge).plus(1);
  }

  private OnnxValue strength(OnnxValue products) {
    return nonNegative ? products : products.apply("Abs");
  }

  private OnnxValue zeros(int columns) {
    return scales.times(rows.constant(new float[columns]));
  }

  private OnnxValue timesTransposed(OnnxValue left, String matrix) {
    return OnnxValue.of(graph, graph.apply("Gemm", Map.of("transB", 1), left.asFloats(), matrix));
  }

  /** The largest values of each row, as many as a shortlist has places, and their indices. */
  private List<String> top(OnnxValue values) {
    return graph.apply("TopK", Map.of(), 2, values.name(), graph.constant(new int[] {places}));
  }

  private List<OnnxValue> loop(
      int trips, List<OnnxValue> start, BiFunction<OnnxValue, List<OnnxValue>, Pass> body) {
    return values(
        graph.loop(
            trips,
            start.stream().map(OnnxValue::name).toList(),
            (trip, variables) -> {
              Pass pass = body.apply(OnnxValue.of(graph, trip), values(variables));
              List<String> results = new ArrayList<>(List.of(pass.more().any()));
              pass.variables().forEach(variable -> results.add(variable.name()));
              return results;
            }));
  }

  private List<OnnxValue> values(List<String> names) {
    return names.stream().map(name -> new OnnxValue(graph, name)).toList();
  }
}
