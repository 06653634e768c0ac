package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.internal.learning.TeacherConfig;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The one place that decides what a user left out. Each choice is told to the listener, and is
 * saved as the model's preprocessing, problem and size.
 *
 * <p>Three settings are searched for once there is a dictionary: λ by {@link HiddenValues} or for a
 * number of nonzeros, and γ.
 */
public record Defaults(TeacherConfig config, ExecutionContext context) {
  /** The SRSC paper's number of atoms. */
  private static final int ATOMS = 300;

  /** With fewer rows for each atom, many atoms stay the rows that they started as. */
  private static final int ROWS_PER_ATOM = 10;

  /** The SRSC paper's λ, for rows of length 1. */
  private static final double LAMBDA = 0.1;

  // Atoms that are to fill gaps are learned with an elastic net, which shares a row among many.
  private static final double FILLING_LAMBDA = 0.03;
  private static final double FILLING_RIDGE = 0.1;

  /** The method: SRSC, unless the other settings belong to another. */
  public static Method method(TeacherConfig config) {
    if (config.tolerance != null) {
      return Method.OMP;
    }
    boolean graph =
        Stream.of(config.gamma, config.neighbors, config.weighting, config.graph)
            .anyMatch(Objects::nonNull);
    return (!config.learnDictionary || config.missing == Missing.MASK) && !graph
        ? Method.LASSO
        : Method.SRSC;
  }

  /** The rows, with the columns that number, identify or date them marked to be left out. */
  public Dataset withoutIndexColumns(Dataset data) {
    DenseMatrix given = config.dictionary;
    int width = data.columns() - data.ignoredColumns().size();
    if (data.isSparse()
        || data.rowShape().size() > 1
        || (given != null && (given.columns() == width || given.rows() == width))) {
      return data;
    }
    Matrix first =
        Batches.first(data, Math.min(IndexColumns.ROWS, Batches.denseRows(data.columns())));
    List<String> found =
        IndexColumns.among(first.toDense(), data.columnNames(), data.ignoredColumns()).stream()
            .map(j -> Locations.column(data.columnNames(), j))
            .toList();
    if (!found.isEmpty()) {
      context.notice(
          "leaving out %s, as %s the rows; `features` names the columns to use",
          MessageText.list(found),
          found.size() == 1 ? "it numbers, identifies or dates" : "they number, identify or date");
    }
    return data.ignoring(found);
  }

  /**
   * The preprocessing, and the rows to fit it to.
   *
   * @param sample without the rows that would alone set a standardised column's scale
   */
  public record Preparation(PreprocessingConfig steps, Sample sample) {}

  /**
   * Standardises a table's columns, leaves the rows of given atoms as they are, and scales others
   * to length 1.
   */
  public Preparation preparation(Sample sample) {
    Centering center = config.center;
    Boolean standardize = config.standardize;
    Boolean unit = config.normalize;
    Dataset data = sample.data();
    if (!config.learnDictionary) {
      return new Preparation(
          new PreprocessingConfig(center, standardize, config.pca, Boolean.TRUE.equals(unit)),
          sample);
    }
    if (mayStandardize(data)) {
      DenseMatrix rows =
          PreprocessingConfig.features(sample.rows().toDense(), data.ignoredColumns());
      ColumnScales scales = new ColumnScales(rows);
      if (scales.areUnlike(hasOwnNames(data))) {
        context.notice(
            "standardising the columns, as a table's; `standardize=false` keeps their units");
        // Rows that keep their lengths are scaled alike, whether or not the user said so.
        return new Preparation(
            new PreprocessingConfig(
                center, true, config.pca, Boolean.TRUE.equals(unit) ? true : null),
            without(sample, i -> scales.isFarOut(rows.row(i))));
      }
    }
    config
        .preprocessing()
        .checkEnergies(sample.rows(), data.ignoredColumns(), sample.positions(), context);
    center = center == null && fillsGaps(sample.rows()) ? Centering.COLUMNS : center;
    return new Preparation(new PreprocessingConfig(center, standardize, config.pca, unit), sample);
  }

  /** The number of atoms to learn from so many rows. */
  public int atoms(int rows) {
    Integer given = config.atoms;
    Integer usual = config.usualAtoms;
    if (given != null) {
      return given;
    } else if (usual != null) {
      return Math.max(1, Math.min(usual, rows / 3));
    }
    int nonzeros = Objects.requireNonNullElse(config.nonzeros, 0);
    int few = Math.max(Math.min(16, rows / 5), Math.min(2 * nonzeros, rows / 3));
    int count =
        Math.max(Math.max(1, nonzeros), Math.min(ATOMS, Math.max(few, rows / ROWS_PER_ATOM)));
    if (count < ATOMS) {
      context.notice("using %s atoms for %s rows; `atoms` sets the number", count, rows);
    }
    return count;
  }

  /**
   * The λ to learn with: a tenth of the prepared rows' usual length. It is less if they are so
   * alike that it would shrink away what tells them apart.
   */
  public double lambda(Matrix prepared) {
    Moments moments = Moments.of(prepared);
    double lambda = (fillsGaps(prepared) ? FILLING_LAMBDA : LAMBDA) * length(moments);
    double limit = 3 * LAMBDA * Math.sqrt(moments.variance());
    return oneDigit(limit > 0 ? Math.min(lambda, limit) : lambda);
  }

  /** The γ to start from: that of the method's paper. */
  public double gamma() {
    double paper =
        switch (config.method) {
          case LASSO, OMP -> 0;
          case GRAPHSC -> 1;
          case SRSC -> 0.5;
        };
    return Objects.requireNonNullElse(config.gamma, paper);
  }

  /** The ridge to learn with. */
  public double ridge(Matrix prepared) {
    return Objects.requireNonNullElse(config.ridge, fillsGaps(prepared) ? FILLING_RIDGE : 0);
  }

  /**
   * Whether the model's λ is the one that best predicts hidden values: for given atoms, and for
   * filling gaps unless the values are principal components.
   */
  public boolean hidesValues(Matrix rows) {
    return config.method == Method.LASSO
        && !config.setsSparsity()
        && ((fillsGaps(rows) && config.pca == null) || !config.learnDictionary);
  }

  /** Whether that search includes the ridge. */
  public boolean searchesRidge() {
    return config.ridge == null && config.learnDictionary;
  }

  /** The λ of the lasso by which prepared rows are scored. */
  public static double scoringLambda(Matrix prepared) {
    return oneDigit(LAMBDA * length(Moments.of(prepared)));
  }

  private boolean fillsGaps(Matrix rows) {
    return config.missing == Missing.MASK
        && config.method == Method.LASSO
        && config.learnDictionary
        && !config.setsSparsity()
        && rows instanceof DenseMatrix;
  }

  /**
   * Whether no setting or kind of file rules it out. Intersections need values that are not
   * negative.
   */
  private boolean mayStandardize(Dataset data) {

    return config.standardize == null
        && (config.center == null || config.center == Centering.COLUMNS)
        && config.dictionary == null
        && config.weighting != Weighting.INTERSECTION
        && !data.isSparse()
        && data.patch() == 0
        && data.rowShape().size() < 2;
  }

  /** Names such as x1, x2 and x3 say no more than numbers do. */
  private static boolean hasOwnNames(Dataset data) {
    return IntStream.range(0, data.columnNames().size())
            .filter(j -> !data.ignoredColumns().contains(j))
            .mapToObj(j -> data.columnNames().get(j).replaceAll("[\\d.]", ""))
            .distinct()
            .count()
        > 2;
  }

  private Sample without(Sample sample, IntPredicate farOut) {
    int[] all = IntStream.range(0, sample.rows().rows()).toArray();
    List<Integer> numbers =
        IntStream.of(all).filter(farOut).mapToObj(i -> sample.positions()[i] + 1).toList();
    if (numbers.isEmpty() || config.graph != null) {
      return sample;
    }
    context.warning(
        "not learning from row %s, where a value lies so far out that it would flatten its column",
        MessageText.list(numbers));
    return sample.select(IntStream.of(all).filter(farOut.negate()).toArray());
  }

  private static double length(Moments moments) {
    return moments.energy() > 0 ? Math.sqrt(moments.energy()) : 1;
  }

  /** A choice is rounded, so that it is easy to read and to give again. */
  public static double oneDigit(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(1)).doubleValue();
  }
}
