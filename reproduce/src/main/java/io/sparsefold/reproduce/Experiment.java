package io.sparsefold.reproduce;

import static io.sparsefold.models.GraphMode.BATCH;
import static io.sparsefold.models.GraphMode.REFERENCE;
import static io.sparsefold.reproduce.DeepSrsc.CIFAR;
import static io.sparsefold.reproduce.DeepSrsc.MNIST;
import static io.sparsefold.reproduce.DeepSrsc.USPS;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The papers' tables and figures. Those that share models stand near each other. */
enum Experiment {
  SRSC_1("SRSC, Table 1: clustering USPS", SrscClustering::digits),
  SRSC_2("SRSC, Table 2: clustering other sets", SrscClustering::otherSets),
  SRSC_3("SRSC, Table 3, Figures 4 and 5: batch error", run -> USPS.errors(run, BATCH)),
  SRSC_4("SRSC, Table 4: clustering USPS test rows", run -> USPS.clustering(run, BATCH)),
  SRSC_5("SRSC, Table 5: dictionary size", SrscClustering::dictionarySizes),
  SRSC_6("SRSC, Table 6: γ and K", SrscClustering::sensitivity),
  SRSC_7("SRSC, Table 7: clustering MNIST test rows", run -> MNIST.clustering(run, REFERENCE)),
  SRSC_8("SRSC, Table 8: clustering CIFAR-10 test rows", run -> CIFAR.clustering(run, REFERENCE)),
  SRSC_9("SRSC, Table 9: reference error", run -> USPS.errors(run, REFERENCE)),
  SRSC_10("SRSC, Table 10: error on larger sets", DeepSrsc::largerSets),
  SRSC_LABELS_USPS("SRSC, Figure 6: label propagation", run -> SrscPropagation.run(run, USPS, 5)),
  SRSC_LABELS_MNIST("SRSC, Figure 7: label propagation", run -> SrscPropagation.run(run, MNIST, 1)),
  GRAPHSC_1("GraphSC, Table 1: classifying USPS", GraphscClassification::run),
  GRAPHSC_2("GraphSC, Table 2: clustering PIE", GraphscClustering::faces),
  GRAPHSC_3("GraphSC, Table 3: clustering COIL-20", GraphscClustering::objects),
  GRAPHSC_SWEEPS("GraphSC, Figures 4 and 5: α and k", GraphscClustering::sweeps),
  DUAL_1("Dual ascent, Table I: solvers on PIE", DualAscentTables::faces),
  DUAL_2("Dual ascent, Table II: solvers on images", DualAscentTables::images),
  LAGRANGIAN_CLUSTERING(
      "Augmented Lagrangian, Figures 1 and 2: clustering", LagrangianCurves::clustering),
  LAGRANGIAN_CONVERGENCE(
      "Augmented Lagrangian, Figure 3 and Table 1: convergence", LagrangianCurves::convergence),
  BLOCKWISE_TIMING("Blockwise, Figures 1 and 2: time", BlockwisePatches::timing),
  BLOCKWISE_SPARSITY("Blockwise, Figure 3: error against sparsity", BlockwisePatches::sparsity),
  BLOCKWISE_DEAD_ATOMS("Blockwise, Figure 4: dead atoms", BlockwisePatches::deadAtoms),
  BLOCKWISE_RECOVERY("Blockwise, Figure 5: recovery", BlockwiseRecovery::run);

  /** The part of a paper that it repeats. */
  final String title;

  /** Measures for one seed. */
  @SuppressWarnings("ImmutableEnumChecker") // None has state.
  final Consumer<ExperimentContext> measure;

  Experiment(String title, Consumer<ExperimentContext> measure) {
    this.title = title;
    this.measure = measure;
  }

  /** The experiments with these names, or of these papers, such as {@code srsc}; all for none. */
  static List<Experiment> named(List<String> names) {
    for (String name : names) {
      if (Stream.of(values()).noneMatch(one -> one.matches(name))) {
        String all = Stream.of(values()).map(Require::word).collect(Collectors.joining(", "));
        throw new InputException("there is no experiment %s: choose from %s".formatted(name, all));
      }
    }
    return Stream.of(values())
        .filter(one -> names.isEmpty() || names.stream().anyMatch(one::matches))
        .toList();
  }

  /** Whether it runs once for each seed. The blockwise experiments say how often they run. */
  boolean repeats() {
    return !matches("blockwise");
  }

  /** Its page, its Markdown and its CSV in a folder. */
  Path[] files(Path folder) {
    return Stream.of(".html", ".md", ".csv")
        .map(ending -> folder.resolve(Require.word(this) + ending))
        .toArray(Path[]::new);
  }

  private boolean matches(String name) {
    return (Require.word(this) + "-").startsWith(name + "-");
  }
}
