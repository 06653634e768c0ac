package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import java.util.Arrays;
import java.util.Optional;

/** The kinds of {@link Step}. Files name a kind by its {@linkplain Require#word word}. */
public enum StepKind {
  IGNORE(Ignore.class, Shape.COLUMNS),
  CENTER_ROW(CenterRow.class, Shape.NONE),
  CENTER_COLUMNS(CenterColumns.class, Shape.VECTOR),
  SCALE_COLUMNS(ScaleColumns.class, Shape.VECTOR),
  PROJECT(Project.class, Shape.MATRIX),
  UNIT_LENGTH(UnitLength.class, Shape.NONE);

  /** What a step's parameters hold. */
  public enum Shape {
    NONE,
    COLUMNS,
    VECTOR,
    MATRIX
  }

  /** What was fitted: column indices, or rows of values. A vector is one row. */
  public record Parameters(int[] columns, float[][] values) {
    /** Only values, or nothing. */
    public static Parameters of(float[]... values) {
      return new Parameters(new int[0], values);
    }

    /** Only column indices. */
    public static Parameters ofColumns(int... columns) {
      return new Parameters(columns, new float[0][]);
    }
  }

  /** What the parameters of this kind hold. */
  public final Shape shape;

  final Class<? extends Step> type;

  StepKind(Class<? extends Step> type, Shape shape) {
    this.type = type;
    this.shape = shape;
  }

  /** The kind that a file names, if this version knows it. */
  public static Optional<StepKind> named(String word) {
    return Arrays.stream(values()).filter(kind -> Require.word(kind).equals(word)).findFirst();
  }

  /** The step of this kind that has these parameters. */
  public Step create(Parameters parameters) {
    return switch (this) {
      case IGNORE -> new Ignore(parameters.columns());
      case CENTER_ROW -> new CenterRow();
      case CENTER_COLUMNS -> new CenterColumns(parameters.values()[0]);
      case SCALE_COLUMNS -> new ScaleColumns(parameters.values()[0]);
      case PROJECT -> new Project(DenseMatrix.of(parameters.values()));
      case UNIT_LENGTH -> new UnitLength();
    };
  }
}
