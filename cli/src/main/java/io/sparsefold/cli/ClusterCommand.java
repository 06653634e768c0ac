package io.sparsefold.cli;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.eval.ClusteringAlgorithm;
import io.sparsefold.eval.ClusteringScore;
import io.sparsefold.workflows.internal.ClusterJob;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold cluster}. */
@Command(name = "cluster", description = "Put rows into clusters. Labels only score the result.")
final class ClusterCommand extends Subcommand {
  @Parameters(arity = "1..*", paramLabel = "DATA", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = {"-k", "--clusters"},
      paramLabel = "N",
      required = true,
      description = "The number of clusters.")
  int clusters;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      required = true,
      description = "Where to write each row's cluster, from 0: .csv, .txt, .npy, .npz or .mat.")
  Path output;

  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      description =
          "auto (default); kmeans on codes; spectral clustering on the codes' support or"
              + " inner-product, or on bare neighbors.")
  String algorithm = "auto";

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description = "Use this model's preprocessing and codes, in place of the teacher's options.")
  @Nullable Path model;

  @Option(names = "--exact", description = "Use the model's true codes, and not its encoder's.")
  boolean exact;

  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(ExecutionContext context) {
    ClusteringAlgorithm chosen = Require.oneOf("--algorithm", algorithm, ClusteringAlgorithm.class);
    List<String> given = teacher.given();
    for (String option : given) {
      if (model != null && !option.equals("--neighbors")) {
        throw new InputException(
            option + " sets up a new model, but --model gives one: give only one");
      }
    }
    if (teacher.neighbors != null) {
      Require.between("--neighbors", teacher.neighbors, 1, Limits.NEIGHBORS);
    }
    ClusterJob.Coding coding =
        new ClusterJob.Coding(
            model,
            exact,
            teacher.builder(common),
            !given.isEmpty(),
            "unit".equals(teacher.normalize),
            teacher.neighbors);
    ClusterJob.Summary summary =
        new ClusterJob(teacher.data(input, data), clusters, chosen, coding, common.seed, output)
            .run(context, teacher.files());
    Optional<ClusteringScore> scores = summary.scores().stream().findFirst();
    return new Result()
        .put("output", output)
        .put("rows", IntStream.of(summary.sizes()).sum())
        .put("clusters", clusters)
        .put("sizes", summary.sizes())
        .put("algorithm", chosen)
        .put("on", summary.on())
        .put("components", summary.components())
        .put("accuracy", scores.map(ClusteringScore::accuracy))
        .put("nmi", scores.map(ClusteringScore::nmi))
        .put("ari", scores.map(ClusteringScore::ari))
        .putIf(!summary.trials().isEmpty(), "trials", summary.trials())
        .putIf(scores.isPresent(), "clustering", summary.scores());
  }
}
