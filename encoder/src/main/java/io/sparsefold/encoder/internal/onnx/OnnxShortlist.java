package io.sparsefold.encoder.internal.onnx;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.internal.pursuit.AtomScorer;
import io.sparsefold.models.internal.pursuit.ByteGram;
import io.sparsefold.models.internal.pursuit.QuantizedAtoms;
import io.sparsefold.models.internal.pursuit.Refinement;
import io.sparsefold.models.internal.pursuit.ShortlistCoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A {@link ShortlistCoder} as ONNX operators, step for step, with a batch's rows in lockstep.
 *
 * <p>A code is a row of slots, each with an atom and a value. Atoms are counted from 1 here, and
 * atom 0, whose direction is zero, fills the slots and places in a shortlist that are empty.
 */
public final class OnnxShortlist {
  /** A score times this, less its atom, orders atoms as the runtime's keys do. */
  private static final int KEY = 1 << 18;

  private final OnnxGraph graph;
  private final ShortlistCoder coder;
  private final int atoms;
  private final int places;
  private final boolean nonNegative;
  private final OnnxValue directions;
  private final OnnxValue inverseLengths;
  private final OnnxValue scorer;
  private final List<OnnxValue> projections = new ArrayList<>();

  /** Each row's largest magnitude, and the rows divided by it. */
  private final OnnxValue scales;

  private final OnnxValue rows;

  /** Each row's partial code, and its residual. */
  private record State(OnnxValue slots, OnnxValue values, OnnxValue residuals) {
    State(List<OnnxValue> variables) {
      this(variables.get(0), variables.get(1), variables.get(2));
    }
  }

  /** Each row's candidates, and which of them scored nearly as well as the best. */
  private record Shortlist(OnnxValue atoms, OnnxValue leaders) {}

  private OnnxShortlist(OnnxGraph graph, ShortlistCoder coder, OnnxValue prepared) {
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
    this.scorer = coder.usesGram() ? directions : graph.constant(coder.scorer().weights().array());
    DenseMatrix projection = coder.scorer().projection();
    if (projection != null && !coder.usesGram()) {
      projections.add(graph.constant(projection.array()));
    }
    OnnxValue given = prepared.asDoubles();
    this.scales = given.apply("Abs").max(1);
    this.rows = given.times(scales.inverseWhere(scales.above(0)));
  }

  /** Adds the operators from prepared rows to dense codes. */
  public static OnnxValue add(OnnxGraph graph, ShortlistCoder coder, OnnxValue prepared) {
    // ONNX Runtime's TopK ends the process on an empty batch, so that alone gets a row of zeros.
    OnnxValue count = prepared.apply("Shape").slice(0, 0, 1);
    OnnxValue zero = graph.indices(0);
    OnnxValue lacking = count.apply("Equal", zero).asIndices();
    float[][] row = new float[1][coder.dictionary().toMatrix().columns()];
    OnnxValue added = graph.constant(row).apply("Slice", zero, lacking, zero);
    OnnxShortlist export =
        new OnnxShortlist(graph, coder, prepared.apply("Concat", Map.of("axis", 0), added));
    OnnxValue codes =
        export.scatter(
            coder.refinement() instanceof Refinement.Pursuit pursuit
                ? export.pursue(pursuit)
                : export.descend((Refinement.Descent) coder.refinement()));
    return codes.apply(
        "Slice",
        graph.indices(0, 1),
        count.apply("Concat", Map.of("axis", 0), graph.indices(export.atoms + 1)));
  }

  /** The candidates for each residual, as {@link AtomScorer} lists them. */
  private Shortlist shortlist(OnnxValue residuals) {
    OnnxValue inputs = residuals;
    for (OnnxValue projection : projections) {
      inputs = timesTransposed(inputs, projection);
    }
    OnnxValue rounded =
        inputs.times(inverseLength(inputs)).times(coder.scorer().inputLength()).apply("Round");
    OnnxValue large = rounded.times(rounded.apply("Abs").above(coder.scorer().inputFloor()));
    OnnxValue scores = strength(timesTransposed(large, scorer));
    int buckets = coder.scorer().buckets();
    int padding = Math.floorMod(-atoms, buckets);
    OnnxValue padded = scores.apply("Pad", graph.indices(0, 0, 0, padding));
    OnnxValue keys = padded.times(KEY).minus(range(atoms + padding));
    int[] shape = {0, (atoms + padding) / buckets, buckets};
    OnnxValue dealt = keys.apply("Reshape", graph.indices(shape));
    OnnxValue best = top(dealt.max(1).withoutAxis(1), places).get(0);
    OnnxValue score = best.plus(KEY - 1).times(1.0 / KEY).apply("Floor");
    OnnxValue atom = score.times(KEY).minus(best).plus(1);
    OnnxValue listed = atom.times(score.above(-1)).times(atom.above(atoms).not());
    OnnxValue lead = score.max(1).times(AtomScorer.LEAD).apply("Floor");
    return new Shortlist(listed, lead.above(score).not());
  }

  private State pursue(Refinement.Pursuit pursuit) {
    int size = pursuit.nonzeros();
    int rounds = coder.rounds();
    List<OnnxValue> end =
        graph.loop(
            pursuit.maxRounds(rounds),
            List.of(zeros(size), zeros(size), rows, farFrom(pursuit, rows)),
            (round, outer) -> {
              State start = new State(outer);
              OnnxValue open = outer.get(3);
              OnnxValue done = round.plus(1);
              OnnxValue quota =
                  done.times((double) pursuit.plannedSteps(rounds, places))
                      .plus(rounds - 1)
                      .over(graph.number(rounds))
                      .apply("Floor")
                      .apply("Min", graph.number(size));
              State picked =
                  coder.usesGram()
                      ? gramSteps(pursuit, start, quota.times(open))
                      : steps(pursuit, start, quota.times(open));
              State swept = sweeps(picked, size, zeros(1), zeros(1), open);
              OnnxValue used = swept.slots().above(0);
              OnnxValue grew = used.times(start.slots().above(0).not()).max(1);
              OnnxValue stillOpen =
                  open.times(graph.number(size).above(used.sum(1)))
                      .times(farFrom(pursuit, swept.residuals()))
                      .times(graph.number(rounds).above(done).plus(grew).above(0));
              OnnxValue order = top(used.times(size).minus(range(size)), size).get(1);
              return List.of(
                  stillOpen,
                  swept.slots().inRows("GatherElements", order),
                  swept.values().inRows("GatherElements", order),
                  swept.residuals(),
                  stillOpen);
            });
    return new State(end);
  }

  /** A round's steps of matching pursuit. The loop's last variable marks the candidates left. */
  private State steps(Refinement.Pursuit pursuit, State start, OnnxValue quota) {
    Shortlist shortlist = shortlist(start.residuals());
    OnnxValue listed = shortlist.atoms();
    OnnxValue candidates = quantized(listed.lookUp(directions));
    OnnxValue scale = inverseLength(start.residuals());
    OnnxValue norm = scale.inverseWhere(scale.above(0));
    OnnxValue unit = norm.times(Math.pow(coder.dictionary().quantized().length(), -2));
    OnnxValue all = listed.above(0).times(norm.above(Refinement.NOISE));
    return new State(
        graph.loop(
            places,
            List.of(start.slots(), start.values(), start.residuals(), all),
            (step, variables) -> {
              State now = new State(variables);
              OnnxValue later = step.above(0);
              OnnxValue left = variables.get(3);
              OnnxValue tried = left.times(shortlist.leaders().plus(later).above(0));
              OnnxValue products = candidates.timesColumn(quantized(now.residuals().times(scale)));
              OnnxValue strengths = strength(products);
              OnnxValue best =
                  strengths
                      .plus(KEY)
                      .times(KEY)
                      .minus(listed)
                      .times(tried)
                      .inRows("ArgMax")
                      .asDoubles()
                      .equalTo(range(places));
              OnnxValue strongest = strengths.times(best).sum(1);
              OnnxValue useful =
                  strongest
                      .above(coder.dictionary().quantized().noise())
                      .times(farFrom(pursuit, now.residuals()));
              OnnxValue takes =
                  quota
                      .above(now.slots().above(0).sum(1))
                      .times(tried.max(1))
                      .times(useful.plus(later.not()).above(0));
              OnnxValue atom = listed.times(best).sum(1).times(takes);
              OnnxValue value = products.times(best).sum(1).times(unit).times(takes);
              State next = added(now, atom, value, pursuit.nonzeros());
              OnnxValue others = left.times(best.not()).times(takes);
              OnnxValue near =
                  others.times(strengths.above(strongest.times(Refinement.Pursuit.KEPT)));
              OnnxValue tooFew =
                  quota.minus(next.slots().above(0).sum(1)).times(2).above(near.sum(1));
              return List.of(
                  takes,
                  next.slots(),
                  next.values(),
                  next.residuals(),
                  others.times(near.plus(tooFew).plus(later.not()).above(0)));
            }));
  }

  /** A round's steps with a {@link ByteGram}. The loop's last variable holds every atom's score. */
  private State gramSteps(Refinement.Pursuit pursuit, State start, OnnxValue quota) {
    OnnxValue products = timesTransposed(directions, directions);
    OnnxValue gram = products.times(ByteGram.ONE).asFloats().apply("Round");
    OnnxValue scale = inverseLength(start.residuals());
    OnnxValue norm = scale.inverseWhere(scale.above(0));
    OnnxValue scores =
        timesTransposed(start.residuals(), scorer)
            .times(scale)
            .times(ByteGram.ONE * ByteGram.PARTS)
            .apply("Round");
    return new State(
        graph.loop(
            2 * pursuit.nonzeros(),
            List.of(
                start.slots(),
                start.values(),
                start.residuals(),
                scores.times(norm.above(Refinement.NOISE))),
            (step, variables) -> {
              State now = new State(variables);
              OnnxValue best = strength(variables.get(3)).inRows("ArgMax").asDoubles();
              OnnxValue parts =
                  variables
                      .get(3)
                      .inRows("GatherElements", best.asIndices())
                      .over(graph.number(ByteGram.ONE))
                      .apply("Round")
                      .times(quota.above(now.slots().above(0).sum(1)));
              OnnxValue takes = parts.apply("Abs").above(0);
              State next =
                  added(
                      now,
                      best.times(takes),
                      parts.times(norm).over(graph.number(ByteGram.PARTS)),
                      pursuit.nonzeros());
              return List.of(
                  takes,
                  next.slots(),
                  next.values(),
                  next.residuals(),
                  variables.get(3).minus(best.lookUp(gram).withoutAxis(1).times(parts)));
            }));
  }

  /** The state after a step along an atom, which takes its own slot or else the first empty one. */
  private State added(State now, OnnxValue atom, OnnxValue value, int slots) {
    OnnxValue slot =
        now.slots()
            .equalTo(atom)
            .times(2)
            .plus(now.slots().above(0).not())
            .inRows("ArgMax")
            .asDoubles()
            .equalTo(range(slots));
    return new State(
        now.slots().apply("Max", slot.times(atom)),
        now.values().plus(slot.times(value)),
        now.residuals().minus(direction(atom).times(value)));
  }

  private State descend(Refinement.Descent descent) {
    OnnxValue inverseScales = scales.inverseWhere(scales.above(0));
    OnnxValue lambda = inverseScales.times(descent.lambda());
    QuantizedAtoms quantized = coder.dictionary().quantized();
    State state = new State(zeros(1), zeros(1), rows);
    for (int round = 1; round <= coder.rounds(); round++) {
      OnnxValue listed = shortlist(state.residuals()).atoms();
      OnnxValue scale = inverseLength(state.residuals());
      OnnxValue strengths =
          strength(
              quantized(listed.lookUp(directions))
                  .timesColumn(quantized(state.residuals().times(scale))));
      OnnxValue bar =
          lambda
              .times(listed.lookUp(inverseLengths))
              .times(scale)
              .times(Math.pow(quantized.length(), 2));
      OnnxValue held = listed.withAxis(2).equalTo(state.slots().withAxis(1)).max(2).withoutAxis(2);
      OnnxValue violates = strengths.plus(quantized.noise()).above(bar).times(held.not());
      OnnxValue strongestFirst = top(strengths.times(KEY).minus(listed), places).get(1);
      State working =
          new State(
              listed
                  .times(violates)
                  .inRows("GatherElements", strongestFirst)
                  .inRows("Concat", state.slots()),
              zeros(places).inRows("Concat", state.values()),
              state.residuals());
      OnnxValue cut = inverseScales.times(round == coder.rounds() ? descent.cut() : 0);
      state = sweeps(working, 1 + round * places, lambda, cut, graph.number(1));
    }
    return new State(state.slots(), state.values().times(descent.gain()), state.residuals());
  }

  /**
   * A round's coordinate descent, for the rows that are open. Slots that end at zero are emptied.
   */
  private State sweeps(State start, int width, OnnxValue lambda, OnnxValue cut, OnnxValue open) {
    List<OnnxValue> end =
        graph.loop(
            coder.refinement().sweeps() * width,
            List.of(start.values(), start.residuals()),
            (step, state) -> {
              OnnxValue sweep = step.over(graph.number(width)).apply("Floor");
              OnnxValue slot = step.minus(sweep.times(width));
              OnnxValue atom = start.slots().inRows("Gather", slot.asIndices()).withAxis(1);
              OnnxValue direction = direction(atom);
              OnnxValue inverseLength = atom.lookUp(inverseLengths);
              OnnxValue old = state.get(0).inRows("Gather", slot.asIndices()).withAxis(1);
              OnnxValue free = old.plus(direction.times(state.get(1)).sum(1));
              OnnxValue excess =
                  strength(free)
                      .minus(lambda.times(inverseLength))
                      .over(
                          inverseLength
                              .times(inverseLength)
                              .times(coder.refinement().ridge())
                              .plus(1));
              OnnxValue passes =
                  excess.times(inverseLength).above(cut).times(excess.above(Refinement.NOISE));
              OnnxValue change =
                  excess.times(passes).times(free.apply("Sign")).minus(old).times(open);
              return List.of(
                  graph.number(1),
                  state.get(0).plus(change.times(slot.equalTo(range(width)))),
                  state.get(1).minus(direction.times(change)));
            });
    return new State(start.slots().times(end.get(0).apply("Abs").above(0)), end.get(0), end.get(1));
  }

  /** Dense codes, with a first column for atom 0. */
  private OnnxValue scatter(State code) {
    OnnxValue values = code.values().times(scales).times(code.slots().lookUp(inverseLengths));
    return zeros(1)
        .asFloats()
        .apply("Mul", graph.constant(new float[atoms + 1]))
        .inRows("ScatterElements", code.slots().asIndices(), values.asFloats());
  }

  private OnnxValue direction(OnnxValue atom) {
    return atom.lookUp(directions).withoutAxis(1);
  }

  /** Vectors of length 1 at most, as {@link QuantizedAtoms} rounds them. */
  private OnnxValue quantized(OnnxValue vectors) {
    OnnxValue scaled = vectors.times(coder.dictionary().quantized().length());
    return scaled.asFloats().asDoubles().apply("Round");
  }

  private OnnxValue inverseLength(OnnxValue vectors) {
    OnnxValue energy = vectors.times(vectors).sum(1);
    return energy.apply("Sqrt").inverseWhere(energy.above(1e-30));
  }

  /** Whether a residual is above the tolerance. */
  private OnnxValue farFrom(Refinement.Pursuit pursuit, OnnxValue residuals) {
    return residuals.times(residuals).sum(1).times(scales).times(scales).above(pursuit.tolerance());
  }

  private OnnxValue strength(OnnxValue products) {
    return nonNegative ? products : products.apply("Abs");
  }

  private OnnxValue zeros(int columns) {
    return scales.times(graph.constant(new float[columns]).asDoubles());
  }

  private OnnxValue timesTransposed(OnnxValue left, OnnxValue matrix) {
    return left.asFloats().apply("Gemm", Map.of("transB", 1), matrix).asDoubles();
  }

  /** The largest values of each row, and their indices. */
  private List<OnnxValue> top(OnnxValue values, int count) {
    return graph.node("TopK", Map.of(), 2, List.of(values, graph.indices(count)));
  }

  /** 0, 1 and so on. */
  private OnnxValue range(int length) {
    return graph.indices(IntStream.range(0, length).toArray()).asDoubles();
  }
}
