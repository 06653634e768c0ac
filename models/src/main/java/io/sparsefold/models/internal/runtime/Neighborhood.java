package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.graph.Graph;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A summary of a row's neighbours' codes, for each atom. All zeros means that it has none. Scratch
 * space.
 */
public final class Neighborhood {
  /** The weight of the neighbours that do not use the atom, less that of those that do. */
  public final float[] votes;

  /** The weighted mean of the neighbours' codes. */
  public final float[] mean;

  /** The root of the votes where they are above zero, else zero. */
  public final float[] against;

  /** The root of minus the votes where they are below zero, else zero. */
  public final float[] inFavor;

  private final int atoms;

  /** No neighbours. */
  public Neighborhood(int atoms, Shrink shrink) {
    this.atoms = atoms;
    votes = new float[shrink.length()];
    mean = new float[shrink.length()];
    against = new float[shrink.length()];
    inFavor = new float[shrink.length()];
  }

  /** Takes a row's neighbours from a graph and its codes, or none if there are none. */
  public void gather(@Nullable NeighborCodes neighborCodes, int row) {
    if (neighborCodes == null) {
      reset(0);
      return;
    }
    Graph graph = neighborCodes.graph();
    float degree = (float) graph.degree(row);
    reset(degree);
    int[] neighbors = graph.neighbors()[row];
    for (int e = 0; e < neighbors.length && degree > 0; e++) {
      float weight = graph.weights()[row][e];
      float share = weight / degree;
      SparseVector code = neighborCodes.codes().row(neighbors[e]);
      for (int i = 0; i < code.nonzeros(); i++) {
        int atom = code.indices()[i];
        mean[atom] += share * code.values()[i];
        vote(atom, votes[atom] - 2 * weight);
      }
    }
  }

  /** Takes a network's second input, of the given width, from {@code at} on. */
  public void read(float[] input, int at, int width) {
    for (int atom = 0; atom < atoms; atom++) {
      vote(atom, input[at + atom]);
    }
    System.arraycopy(input, at + atoms, mean, 0, width - atoms);
  }

  /** Writes a network's second input, of the given width, from {@code at} on. */
  public void write(float[] input, int at, int width) {
    System.arraycopy(votes, 0, input, at, atoms);
    System.arraycopy(mean, 0, input, at + atoms, width - atoms);
  }

  private void reset(float degree) {
    Arrays.fill(votes, 0, atoms, degree);
    Arrays.fill(against, 0, atoms, (float) Math.sqrt(degree));
    Arrays.fill(inFavor, 0);
    Arrays.fill(mean, 0);
  }

  private void vote(int atom, float net) {
    float root = (float) Math.sqrt(Math.abs(net));
    votes[atom] = net;
    against[atom] = net > 0 ? root : 0;
    inFavor[atom] = net < 0 ? root : 0;
  }
}
