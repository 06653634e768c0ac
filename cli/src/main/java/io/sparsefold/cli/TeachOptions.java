package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.DictionaryFile;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.Teacher;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The teacher's options. */
final class TeachOptions extends OptionGroup {
  private final Teacher.Builder teacher = Teacher.builder();

  final Argument<Method> method =
      option("--method NAME", Method.class, teacher::method)
          .help(
              "srsc, graphsc, lasso or omp (default: srsc, but lasso with --dictionary or --missing mask).");
  final Argument<Boolean> nonNegative =
      flag("--non-negative", teacher::nonNegative).help("Allow no negative values in codes.");
  final Argument<Integer> neighbors =
      option("--neighbors K", Integer.class, teacher::neighbors)
          .help("Neighbours of each row (default: 3).");
  final Argument<String> sample =
      option("--sample N|all", String.class, text -> teacher.sample(Arguments.sampleSize(text)))
          .help("Learn from at most N rows (default: 100000).");
  final Argument<String> graphFile =
      option("--graph-file FILE", String.class)
          .help("Your own graph: a square matrix of weights between the rows.");
  final Argument<String> dictionary =
      option("--dictionary FILE[:name]", String.class)
          .help(
              "Atoms, one to a row, which stay as they are. Row names name them, and an autoencoder's decoder brings its bias.");
  private final Argument<String> initialDictionary =
      option("--initial-dictionary FILE", String.class)
          .help("Atoms, one to a row, for learning to start from.");

  TeachOptions() {
    option("--atoms N", Integer.class, teacher::atoms)
        .help("Size of the dictionary (default: a tenth of the rows, up to 300).");
    option("--lambda X", Double.class, teacher::lambda)
        .help("Weight of the L1 term (default: chosen from the rows; 0.1 at length 1).");
    option("--lambda-fraction X", Double.class, teacher::lambdaFraction)
        .help("Set lambda to this share of the value that empties every code.");
    option("--nonzeros N", Integer.class, teacher::nonzeros)
        .help("Find the lambda that gives N nonzeros a row. With omp, pick N atoms.");
    option("--tolerance X", Double.class, teacher::tolerance)
        .help("Use omp, and pick atoms until a preprocessed row's squared error is at most X.");
    option("--ridge X", Double.class, teacher::ridge)
        .help("Weight of the elastic net's L2 term (default: 0, but chosen for filling gaps).");
    option("--gamma X|auto", String.class, this::gamma)
        .help("Weight of the graph term (default: auto, the paper's value or less).");
    option("--weights NAME", Weighting.class, teacher::weighting)
        .help("Edge weights: binary (default), heat or intersection.");
    option("--bandwidth X", Double.class, teacher::bandwidth)
        .help("Bandwidth of heat weights (default: the mean squared distance to a neighbour).");
    flag("--exact-neighbors", teacher::exactNeighbors)
        .help("Search exactly, however many rows there are.");
    solver(this, teacher::solver, "Code solver (default: the method's fastest)");
    option("--update NAME", String.class, teacher::update)
        .help("Dictionary update: lagrange-dual, blockwise, augmented-lagrangian or online.");
    option("--iterations N", Integer.class, teacher::iterations)
        .help("Rounds of coding and updating the dictionary.");
    list("--ignore COLUMNS", teacher::ignore)
        .help(
            "Columns to leave out, with commas between: names, numbers from 1, or ranges such as 3-5.");
    list("--features COLUMNS", teacher::features)
        .help(
            "The only columns to use (default: all but those that number, identify or date the rows).");
    option("--center rows|columns", Centering.class, teacher::center)
        .help("Subtract each row's mean, or each column's.");
    flag("--[no-]standardize", teacher::standardize)
        .help(
            "Give the columns equal variances and, unless rows are sparse, mean 0 (default: for a table in unlike units).");
    option("--pca N|FRACTION", Double.class, teacher::pca)
        .help("Keep N principal components, or enough for this share of the energy.");
    option(
            "--normalize unit|none",
            Length.class,
            length -> teacher.normalize(length == Length.UNIT))
        .help(
            "Scale rows to length 1, as the last step (default: unit, unless they are standardised or --dictionary is given).");
  }

  private enum Length {
    UNIT,
    NONE
  }

  /** Adds the option that names a solver to a group. */
  static Argument<String> solver(OptionGroup group, Consumer<String> setter, String purpose) {
    var spec = group.describe("--solver NAME", String.class);
    String names =
        "active-set, relaxation, working-set or omp. docs/solvers.md lists the papers' solvers.";
    return group
        .draft(spec.completionCandidates(() -> Teacher.solvers().iterator()), setter)
        .help(purpose + ": " + names);
  }

  /** The teacher that was asked for. Any dictionary or graph is read now. */
  Teacher.Builder builder(CommonOptions common, Listener listener) {
    if (dictionary.given() && initialDictionary.given()) {
      throw new InputException(
          "--dictionary and --initial-dictionary both give the atoms: give only one");
    }
    graphFile.ifGiven(file -> teacher.graph(readSparse(file, listener)));
    if (dictionary.given()) {
      DictionaryFile given = DictionaryFile.read(dictionary.get(), listener);
      teacher.dictionary(given.atoms()).atomNames(given.names());
      given.offset().ifPresent(teacher::offset);
    }
    initialDictionary.ifGiven(
        file -> teacher.initialDictionary(DictionaryFile.read(file, listener).atoms()));
    return common.configure(teacher);
  }

  /** The files of the data, of these options and some others, which no output may overwrite. */
  List<Path> inputs(List<Path> data, @Nullable Path... others) {
    Stream<Path> own =
        Stream.of(graphFile, dictionary, initialDictionary)
            .filter(Argument::given)
            .flatMap(file -> filesOf(file.get()));
    return Stream.of(data.stream(), own, Arrays.stream(others).filter(Objects::nonNull))
        .<Path>flatMap(files -> files)
        .toList();
  }

  private static Stream<Path> filesOf(String name) {
    try (Dataset data = Datasets.open(name)) {
      return data.files().stream();
    }
  }

  private void gamma(String text) {
    if (!text.equals("auto")) {
      teacher.gamma(Arguments.number("--gamma", text));
    }
  }

  /** Reads a whole file, which is never held dense. */
  private static Matrix readSparse(String file, Listener listener) {
    try (Dataset data = Datasets.builder().listener(listener).open(file)) {
      List<SparseVector> rows = new ArrayList<>();
      data.forEachBatch(1, batch -> rows.add(batch.rows().toSparse().row(0)));
      return SparseMatrix.of(rows.toArray(SparseVector[]::new), data.columns());
    }
  }
}
