package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.graph.Graph;

/** Rows' neighbours: a graph, and the codes of the rows that it points to. */
public record NeighborCodes(Graph graph, SparseMatrix codes) {}
