package io.sparsefold.reproduce;

import io.sparsefold.core.InputException;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The table of experiments: each is one class, and one line here. Those that share models stand
 * near each other.
 */
final class Experiments {
  /** An experiment, with its name on the command line and the part of a paper that it repeats. */
  record Entry(String name, String title, Experiment experiment) {}

  static final List<Entry> ALL =
      List.of(
          new Entry("srsc-1", "SRSC, Table 1: clustering USPS", SrscClustering::digits),
          new Entry("srsc-2", "SRSC, Table 2: clustering other sets", SrscClustering::otherSets),
          new Entry("srsc-3", "SRSC, Table 3, Figures 4 and 5: batch error", SrscPrediction::batch),
          new Entry("srsc-4", "SRSC, Table 4: clustering USPS test rows", SrscNewRows::usps),
          new Entry("srsc-5", "SRSC, Table 5: dictionary size", SrscClustering::dictionarySizes),
          new Entry("srsc-6", "SRSC, Table 6: γ and K", SrscClustering::sensitivity),
          new Entry("srsc-7", "SRSC, Table 7: clustering MNIST test rows", SrscNewRows::mnist),
          new Entry("srsc-8", "SRSC, Table 8: clustering CIFAR-10 test rows", SrscNewRows::cifar),
          new Entry("srsc-9", "SRSC, Table 9: reference error", SrscPrediction::reference),
          new Entry("srsc-10", "SRSC, Table 10: error on larger sets", SrscPrediction::largerSets),
          new Entry("srsc-labels-usps", "SRSC, Figure 6: label propagation", SrscPropagation::usps),
          new Entry(
              "srsc-labels-mnist", "SRSC, Figure 7: label propagation", SrscPropagation::mnist),
          new Entry("graphsc-1", "GraphSC, Table 1: classifying USPS", GraphscClassification::run),
          new Entry("graphsc-2", "GraphSC, Table 2: clustering PIE", GraphscClustering::faces),
          new Entry(
              "graphsc-3", "GraphSC, Table 3: clustering COIL-20", GraphscClustering::objects),
          new Entry(
              "graphsc-sweeps", "GraphSC, Figures 4 and 5: α and k", GraphscClustering::sweeps),
          new Entry("dual-1", "Dual ascent, Table I: solvers on PIE", DualAscentTable::run),
          new Entry("dual-2", "Dual ascent, Table II: solvers on images", DualAscentImages::run),
          new Entry(
              "lagrangian-clustering",
              "Augmented Lagrangian, Figures 1 and 2: clustering",
              AugmentedLagrangianCurves::clustering),
          new Entry(
              "lagrangian-convergence",
              "Augmented Lagrangian, Figure 3 and Table 1: convergence",
              AugmentedLagrangianCurves::convergence),
          new Entry(
              "blockwise-timing", "Blockwise, Figures 1 and 2: time", BlockwisePatches::timing),
          new Entry(
              "blockwise-sparsity",
              "Blockwise, Figure 3: error against sparsity",
              BlockwisePatches::sparsity),
          new Entry(
              "blockwise-dead-atoms",
              "Blockwise, Figure 4: dead atoms",
              BlockwisePatches::deadAtoms),
          new Entry("blockwise-recovery", "Blockwise, Figure 5: recovery", BlockwiseRecovery::run));

  private Experiments() {}

  /** The experiments with these names, or of these papers, such as {@code srsc}; all for none. */
  static List<Entry> named(List<String> names) {
    for (String name : names) {
      if (ALL.stream().noneMatch(entry -> matches(entry, name))) {
        throw new InputException(
            "there is no experiment %s: choose from %s"
                .formatted(name, ALL.stream().map(Entry::name).collect(Collectors.joining(", "))));
      }
    }
    return ALL.stream()
        .filter(entry -> names.isEmpty() || names.stream().anyMatch(name -> matches(entry, name)))
        .toList();
  }

  private static boolean matches(Entry entry, String name) {
    return entry.name().equals(name) || entry.name().startsWith(name + "-");
  }
}
