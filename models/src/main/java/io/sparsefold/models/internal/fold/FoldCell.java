package io.sparsefold.models.internal.fold;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.Cell;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.Network;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.NetworkSpec.Shape;
import io.sparsefold.models.internal.runtime.Shrink;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sparsefold's own cell. Each layer has its own thresholds and {@link Gain}s:
 *
 * <pre>
 * v = drive·xW + feedback·zS + code·z + earlierCode·z′ + momentum·v′ + mean·m
 * t = max(0, θ + floor + peak·max|v| + against·√g₊ + for·√g₋)
 * r = min(|v|, slope·(|v| − t))
 * u = sign(v) · max(0, min(r, 4·(r − cut)))
 * z = u / (1 + damping·‖u‖₁ / scale)
 * </pre>
 *
 * <p>z′ is the code before z, v′ is the last layer's v, m and g are the neighbours' mean code and
 * votes, and the scale is the first layer's max|v|. The share of the peak keeps inner codes sparse
 * on rows of any size. The slope lets the activation run from a soft threshold, as the lasso's, to
 * a hard one, as SRSC's. The damping bounds a code's length, so that the feedback cannot run away
 * where very many similar atoms pass at once.
 *
 * <p>A fold that learns true codes also adds residual·(xW + zS) + onsager·(v′ − z′) to v, and
 * correction·rms(v − code·z) to t. With those alone it is approximate message passing (Donoho,
 * Maleki and Montanari 2009) with a firm threshold. The true code stays a fixed point whatever
 * their values are, and the threshold falls with the error, so the error can fall to the noise.
 */
public final class FoldCell implements Cell {
  /** The slope just above the cut. A jump would let rounding change a code by the whole cut. */
  public static final float CUT_SLOPE = 4;

  /** Added to the scale, which is zero for a zero row. */
  public static final float MIN_SCALE = 1e-20f;

  private final Shrink shrink;
  private final boolean neighbors;
  private final boolean corrects;
  private final int atoms;
  private final float[][] thresholds;
  private final float[][] gains;
  private final float[] slopes;
  private final float[] dampings;

  private FoldCell(Weights weights, Shrink shrink) {
    this.shrink = shrink;
    this.neighbors = weights.spec().neighbors();
    this.corrects = Gain.CORRECTION.isIn(weights.spec());
    this.atoms = weights.spec().atoms();
    this.gains = weights.matrix("gains").array();
    this.thresholds = weights.matrix("theta").array();
    this.slopes = new float[gains.length];
    this.dampings = new float[gains.length];
    for (int layer = 0; layer < gains.length; layer++) {
      thresholds[layer] = Arrays.copyOf(thresholds[layer], shrink.length());
      float[] own = Arrays.copyOf(gains[layer], Gain.values().length);
      own[Gain.DRIVE.column] += own[Gain.RESIDUAL.column];
      own[Gain.FEEDBACK.column] += own[Gain.RESIDUAL.column];
      own[Gain.MOMENTUM.column] += own[Gain.ONSAGER.column];
      own[Gain.EARLIER_CODE.column] -= own[Gain.ONSAGER.column];
      gains[layer] = own;
      slopes[layer] = (float) StrictMath.exp(gain(layer, Gain.LOG_SLOPE));
      dampings[layer] = (float) StrictMath.exp(gain(layer, Gain.LOG_DAMPING));
    }
  }

  /** One of a layer's gains, with what the residual's and Onsager's add to it. */
  public float gain(int layer, Gain gain) {
    return gains[layer][gain.column];
  }

  /** The slope of a layer's activation. */
  public float slope(int layer) {
    return slopes[layer];
  }

  /** The threshold that an atom met in a traced layer, before it was held to zero or more. */
  public float threshold(int layer, int atom, ForwardTrace trace) {
    Neighborhood near = trace.neighborhood;
    return thresholds[layer][atom]
        + gain(layer, Gain.AGAINST) * near.against[atom]
        + gain(layer, Gain.FOR) * near.inFavor[atom]
        + shift(layer, trace.activation(layer));
  }

  private float shift(int layer, LayerActivation activation) {
    return gain(layer, Gain.FLOOR)
        + gain(layer, Gain.PEAK) * activation.peak
        + gain(layer, Gain.CORRECTION) * activation.correction;
  }

  @Override
  public void step(int layer, float[] drive, float[] feedback, ForwardTrace trace) {
    LayerActivation last = trace.activation(layer - 1);
    LayerActivation next = trace.activation(layer);
    float[] value = next.preActivation;
    shrink.mix(
        gain(layer, Gain.DRIVE),
        drive,
        gain(layer, Gain.FEEDBACK),
        feedback,
        gain(layer, Gain.MOMENTUM),
        last.preActivation,
        value);
    float[] limits = thresholds[layer];
    if (neighbors) {
      Neighborhood near = trace.neighborhood;
      Kernels.addScaled(gain(layer, Gain.MEAN), near.mean, value, value.length);
      float against = gain(layer, Gain.AGAINST);
      shrink.mix(
          1, limits, against, near.against, gain(layer, Gain.FOR), near.inFavor, trace.thresholds);
      limits = trace.thresholds;
    }
    last.addTo(corrects ? 0 : gain(layer, Gain.CODE), value);
    trace.activation(layer - 2).addTo(gain(layer, Gain.EARLIER_CODE), value);
    if (corrects) { // The correction is measured before the code, beside which it would be lost.
      next.correction =
          (float) Math.sqrt(Kernels.dot(value, value, value.length) / atoms + Float.MIN_NORMAL);
      last.addTo(gain(layer, Gain.CODE), value);
    }

    next.peak = shrink.peak(value);
    if (layer == 0) {
      trace.scale = next.peak + MIN_SCALE;
    }
    activate(layer, limits, next, trace.scale);
  }

  private void activate(int layer, float[] limits, LayerActivation activation, float scale) {
    float shift = shift(layer, activation);
    float slope = slopes[layer];
    float cut = gain(layer, Gain.CUT);
    int passed = shrink.passing(activation.preActivation, limits, shift, activation.atoms);
    int count = 0;
    float mass = 0;
    for (int i = 0; i < passed; i++) {
      int atom = activation.atoms[i];
      float magnitude = Math.abs(activation.preActivation[atom]);
      float ramp = Math.min(magnitude, slope * (magnitude - Math.max(0, limits[atom] + shift)));
      float kept = cut > 0 ? Math.max(0, Math.min(ramp, CUT_SLOPE * (ramp - cut))) : ramp;
      activation.atoms[count] = atom;
      activation.values[count] = Math.copySign(kept, activation.preActivation[atom]);
      count += kept != 0 ? 1 : 0;
      mass += kept;
    }
    activation.count = count;
    activation.damping = scale / (scale + dampings[layer] * mass);
    for (int i = 0; i < count; i++) {
      activation.values[i] *= activation.damping;
    }
  }

  /** The network that repeats this cell. */
  public static final class Descriptor implements Architecture {
    @Override
    public List<Shape> shapes(NetworkSpec spec) {
      return UnrolledNetwork.shapes(
          spec,
          new Shape("theta", spec.layers(), spec.atoms()),
          new Shape("gains", spec.layers(), Gain.count(spec)));
    }

    @Override
    public Network network(Weights weights) {
      return new UnrolledNetwork(weights, FoldCell::new);
    }

    @Override
    public Tensor dense(DenseWeights weights, Tensor rows, @Nullable Tensor neighbors) {
      return new DenseFold(weights, rows, neighbors, true).last().code();
    }

    @Override
    public List<GraphMode> graphs() {
      return List.of(GraphMode.NONE, GraphMode.REFERENCE, GraphMode.BATCH);
    }

    @Override
    public int neighborValues() {
      return 2;
    }
  }
}
