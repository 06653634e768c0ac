package io.sparsefold.cli;

import static io.sparsefold.cli.Arguments.set;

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
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The teacher's options. One that is left out stays null, and the teacher's default holds. */
final class TeachOptions {
  @Spec CommandSpec spec;

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description =
          "srsc, graphsc, lasso or omp (default: srsc, but lasso with --dictionary or --missing mask).")
  @Nullable Method method;

  @Option(
      names = "--atoms",
      paramLabel = "N",
      description = "Size of the dictionary (default: a tenth of the rows, up to 300).")
  @Nullable Integer atoms;

  @Option(
      names = "--lambda",
      paramLabel = "X",
      description = "Weight of the L1 term (default: chosen from the rows; 0.1 at length 1).")
  @Nullable Double lambda;

  @Option(
      names = "--lambda-fraction",
      paramLabel = "X",
      description = "Set lambda to this share of the value that empties every code.")
  @Nullable Double lambdaFraction;

  @Option(
      names = "--nonzeros",
      paramLabel = "N",
      description = "Find the lambda that gives N nonzeros a row. With omp, pick N atoms.")
  @Nullable Integer nonzeros;

  @Option(
      names = "--tolerance",
      paramLabel = "X",
      description =
          "Use omp, and pick atoms until a preprocessed row's squared error is at most X.")
  @Nullable Double tolerance;

  @Option(
      names = "--ridge",
      paramLabel = "X",
      description =
          "Weight of the elastic net's L2 term (default: 0, but chosen for filling gaps).")
  @Nullable Double ridge;

  @Option(names = "--non-negative", description = "Allow no negative values in codes.")
  boolean nonNegative;

  @Option(
      names = "--gamma",
      paramLabel = "X|auto",
      description = "Weight of the graph term (default: auto, the paper's value or less).")
  @Nullable String gamma;

  @Option(
      names = "--neighbors",
      paramLabel = "K",
      description = "Neighbours of each row (default: 3).")
  @Nullable Integer neighbors;

  @Option(
      names = "--weights",
      paramLabel = "NAME",
      description = "Edge weights: binary (default), heat or intersection.")
  @Nullable Weighting weights;

  @Option(
      names = "--bandwidth",
      paramLabel = "X",
      description =
          "Bandwidth of heat weights (default: the mean squared distance to a neighbour).")
  @Nullable Double bandwidth;

  @Option(names = "--exact-neighbors", description = "Search exactly, however many rows there are.")
  boolean exactNeighbors;

  @Option(
      names = "--graph-file",
      paramLabel = "FILE",
      description = "Your own graph: a square matrix of weights between the rows.")
  @Nullable String graphFile;

  @Option(
      names = "--solver",
      paramLabel = "NAME",
      completionCandidates = SolverNames.class,
      description = "Code solver (default: the method's fastest): " + SolverNames.EVERYDAY)
  @Nullable String solver;

  @Option(
      names = "--update",
      paramLabel = "NAME",
      description = "Dictionary update: lagrange-dual, blockwise, augmented-lagrangian or online.")
  @Nullable String update;

  @Option(
      names = "--iterations",
      paramLabel = "N",
      description = "Rounds of coding and updating the dictionary.")
  @Nullable Integer iterations;

  @Option(
      names = "--dictionary",
      paramLabel = "FILE[:name]",
      description =
          "Atoms, one to a row, which stay as they are. Row names name them, and an autoencoder's decoder brings its bias.")
  @Nullable String dictionary;

  @Option(
      names = "--initial-dictionary",
      paramLabel = "FILE",
      description = "Atoms, one to a row, for learning to start from.")
  @Nullable String initialDictionary;

  @Option(
      names = "--sample",
      paramLabel = "N|all",
      description = "Learn from at most N rows (default: 100000).")
  @Nullable String sample;

  @Option(
      names = "--ignore",
      paramLabel = "COLUMNS",
      split = ",",
      hideParamSyntax = true,
      description =
          "Columns to leave out, with commas between: names, numbers from 1, or ranges such as 3-5.")
  String @Nullable [] ignore;

  @Option(
      names = "--features",
      paramLabel = "COLUMNS",
      split = ",",
      hideParamSyntax = true,
      description =
          "The only columns to use (default: all but those that number, identify or date the rows).")
  String @Nullable [] features;

  @Option(
      names = "--center",
      paramLabel = "rows|columns",
      description = "Subtract each row's mean, or each column's.")
  @Nullable String center;

  @Option(
      names = "--standardize",
      negatable = true,
      description =
          "Give the columns equal variances and, unless rows are sparse, mean 0 (default: for a table in unlike units).")
  @Nullable Boolean standardize;

  @Option(
      names = "--pca",
      paramLabel = "N|FRACTION",
      description = "Keep N principal components, or enough for this share of the energy.")
  @Nullable Double pca;

  @Option(
      names = "--normalize",
      paramLabel = "unit|none",
      description =
          "Scale rows to length 1, as the last step (default: unit, unless they are standardised or --dictionary is given).")
  @Nullable String normalize;

  /** The names of the solvers, for help and completion. */
  static final class SolverNames implements Iterable<String> {
    static final String EVERYDAY =
        "active-set, relaxation, working-set or omp. docs/solvers.md lists the papers' solvers.";

    @Override
    public Iterator<String> iterator() {
      return Teacher.solvers().iterator();
    }
  }

  Teacher.Builder builder(CommonOptions common) {
    return builder(common, Listener.SILENT).ignore();
  }

  /** The teacher that was asked for. Any dictionary or graph is read now. */
  Teacher.Builder builder(CommonOptions common, Listener listener) {
    if (dictionary != null && initialDictionary != null) {
      throw new InputException(
          "--dictionary and --initial-dictionary both give the atoms: give only one");
    }
    Teacher.Builder teacher = Teacher.builder().seed(common.seed).threads(common.threads);
    teacher.nonNegative(nonNegative).exactNeighbors(exactNeighbors);
    set(standardize, teacher::standardize);
    set(method, teacher::method);
    set(atoms, teacher::atoms);
    set(lambda, teacher::lambda);
    set(lambdaFraction, teacher::lambdaFraction);
    set(nonzeros, teacher::nonzeros);
    set(tolerance, teacher::tolerance);
    set(ridge, teacher::ridge);
    set("auto".equals(gamma) ? null : gamma, text -> teacher.gamma(gamma(text)));
    set(neighbors, teacher::neighbors);
    set(weights, teacher::weighting);
    set(bandwidth, teacher::bandwidth);
    set(solver, teacher::solver);
    set(update, teacher::update);
    set(iterations, teacher::iterations);
    set(sample, text -> teacher.sample(Arguments.sampleSize(text)));
    set(center, word -> teacher.center(Arguments.constant("--center", word, Centering.class)));
    set(pca, teacher::pca);
    set(normalize, word -> teacher.normalize(isUnit(word)));
    set(graphFile, file -> teacher.graph(readSparse(file, listener)));
    if (dictionary != null) {
      DictionaryFile given = DictionaryFile.read(dictionary, listener);
      teacher.dictionary(given.atoms()).atomNames(given.names());
      given.offset().ifPresent(teacher::offset);
    }
    set(
        initialDictionary,
        file -> teacher.initialDictionary(DictionaryFile.read(file, listener).atoms()));
    set(ignore, teacher::ignore);
    set(features, teacher::features);
    return teacher;
  }

  /** The files of the data, of these options and some others, which no output may overwrite. */
  List<Path> inputs(List<Path> data, @Nullable Path... others) {
    Stream<Path> own =
        Stream.of(graphFile, dictionary, initialDictionary)
            .filter(Objects::nonNull)
            .flatMap(TeachOptions::filesOf);
    return Stream.of(data.stream(), own, Arrays.stream(others).filter(Objects::nonNull))
        .<Path>flatMap(files -> files)
        .toList();
  }

  private static Stream<Path> filesOf(String name) {
    try (Dataset data = Datasets.open(name)) {
      return data.files().stream();
    }
  }

  /** The names of those options that were given, for a command that may be handed a teacher. */
  List<String> given() {
    return spec.options().stream()
        .filter(option -> !option.originalStringValues().isEmpty())
        .map(OptionSpec::longestName)
        .toList();
  }

  private static double gamma(String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      throw new InputException("--gamma must be a number or auto, but was " + text, e);
    }
  }

  private static boolean isUnit(String word) {
    Arguments.require(word.matches("unit|none"), "--normalize", "one of unit, none", word);
    return word.equals("unit");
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
