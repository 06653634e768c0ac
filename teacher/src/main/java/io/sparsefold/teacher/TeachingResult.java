package io.sparsefold.teacher;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.preprocessing.RowScales;
import io.sparsefold.teacher.internal.EncoderChoice;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.learning.TeacherConfig;
import io.sparsefold.teacher.internal.learning.TeacherPipeline;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A taught model, with the rows that it learned from and their true codes. */
public final class TeachingResult {
  private final TeacherPipeline pipeline;
  private final Model model;
  private final Dataset data;
  private final Sample sample;
  private final TeacherConfig config;
  private final ExecutionContext context;

  TeachingResult(
      TeacherPipeline pipeline,
      List<String> atomNames,
      Dataset data,
      TeacherConfig config,
      ExecutionContext context) {
    this.pipeline = pipeline;
    this.data = data;
    this.sample = pipeline.sample();
    this.model = pipeline.model().with(parts -> parts.atomNames = atomNames);
    this.config = config;
    this.context = context;
  }

  /** The model, which has no encoder yet. */
  public Model model() {
    return model;
  }

  /** The raw rows that it learned from, in memory. */
  public Dataset sample() {
    return sample.data();
  }

  /** How many rows the whole dataset has. */
  public long rows() {
    return sample.total();
  }

  /** How many further rows had gaps, and were left out. */
  public long skippedRows() {
    return data.skippedRows().cardinality();
  }

  /** How many rows of the sample had gaps, and were learned from with masks. */
  public long maskedRows() {
    return Gaps.incomplete(sample.rows(), sample.data().ignoredColumns()).length;
  }

  /** How well the true codes describe the sample. */
  public CodeStatistics statistics() {
    return pipeline.statistics();
  }

  /**
   * How well exact codes describe up to 500 rows of the sample, each coded as a new row by atoms
   * that had not learned from it; empty for fewer than 5 rows. Few rows leave many atoms unused, so
   * their count of dead atoms says little.
   */
  public Optional<CodeStatistics> heldOutStatistics() {
    return Optional.ofNullable(pipeline.heldOut());
  }

  /** The mean objective of a row of the sample, for a method without a graph. */
  public OptionalDouble objective() {
    SparseMatrix codes = pipeline.solution().codes();
    return model.method().usesGraph()
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            Objective.of(
                pipeline.task().withRows(pipeline.task().wholeRows(codes)), codes, context));
  }

  /**
   * The largest relative violation of an optimality condition by the sample's codes; NaN for SRSC,
   * which has no optimum to certify.
   */
  public double certificate() {
    return pipeline.solution().certificate();
  }

  /** The graph over the sample that the teacher was given, if any. */
  public Optional<Matrix> givenGraph() {
    return Optional.ofNullable(config.graph);
  }

  /**
   * The true code of every row of the dataset, in order and with its id. Rows outside the sample
   * are read again and coded as new rows, so the dataset must still be open.
   */
  public Dataset codes() {
    return new AllCodes(null);
  }

  private final class AllCodes implements Dataset {
    /** Gives batches the rows' lengths and means as cells, if those are wanted. */
    private final @Nullable RowScales scales;

    AllCodes(@Nullable RowScales scales) {
      this.scales = scales;
    }

    @Override
    public Optional<Table> table() {
      RowScales measured = new RowScales(model());
      List<String> names = measured.names();
      return Optional.of(
          new Table(new AllCodes(measured), names, Collections.nCopies(names.size(), -1)));
    }

    @Override
    public int columns() {
      return model().atoms();
    }

    @Override
    public List<String> columnNames() {
      return model().atomNames();
    }

    @Override
    public boolean isSparse() {
      return true;
    }

    @Override
    public OptionalLong knownRows() {
      return OptionalLong.of(sample.total());
    }

    @Override
    public Optional<String> idColumn() {
      return sample.data().idColumn();
    }

    @Override
    public void forEachBatch(int size, Consumer<Batch> consumer) {
      EncoderChoice choice =
          new EncoderChoice.Options(true, config.solver, null).choose(model, context);
      Encoder exact =
          (data.missing() == Missing.MASK ? choice.masked(model, context) : choice).encoder();
      AtomicLong done = new AtomicLong();
      Dataset all = sample.isWhole() ? sample.data() : data;
      all.forEachBatch(
          size, batch -> consumer.accept(coded(batch, done.getAndAdd(batch.size()), exact)));
    }

    /** A batch's codes, given the place of its first row. Those of the sample are known. */
    private Batch coded(Batch batch, long first, Encoder exact) {
      SparseVector[] codes = new SparseVector[batch.size()];
      for (int i = 0; i < codes.length && first + i < Integer.MAX_VALUE; i++) {
        int place = Arrays.binarySearch(sample.positions(), (int) (first + i));
        if (place >= 0) {
          codes[i] = pipeline.solution().codes().row(place);
        }
      }
      Codes.fill(
          codes,
          IntStream.range(0, codes.length).filter(i -> codes[i] == null).toArray(),
          Batches.denseRows(batch.rows().columns()),
          some ->
              Locations.withLocation(data.name(), () -> exact.encode(batch.rows().select(some))));
      SparseMatrix all = SparseMatrix.of(codes, columns());
      return new Batch(
          all, batch.ids(), scales == null ? List.of() : scales.measure(batch.rows(), all));
    }
  }
}
