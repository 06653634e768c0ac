package io.sparsefold.teacher;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.Model;

/** A taught model, and the true code of every row that it was given, in order. */
public record Lesson(Model model, SparseMatrix codes) {}
