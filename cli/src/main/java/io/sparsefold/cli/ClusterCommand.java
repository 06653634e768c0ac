package io.sparsefold.cli;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.Clusterer;
import io.sparsefold.workflows.Clustering;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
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
  ClusteringAlgorithm algorithm = ClusteringAlgorithm.AUTO;

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description = "Use this model's preprocessing and codes, in place of the teacher's options.")
  @Nullable Path model;

  @Option(names = "--exact", description = "Use the model's true codes, and not its encoder's.")
  boolean exact;

  @Option(
      names = "--save-model",
      paramLabel = "MODEL",
      description = "Save the model with the clusters in it, for predict.")
  @Nullable Path saved;

  @Mixin TeachOptions teacher;
  @Mixin IdOption ids;
  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {

    Clusterer clusterer = clusterer(listener);
    Clustering.requireFormat(output);
    Clustering found;
    try (Dataset rows = input.open(data, listener)) {
      OutputFiles.check(teacher.inputs(rows.files(), model), output, saved);
      Arguments.set(saved, OutputFiles::requireModelName);
      ids.check(rows, output);
      found = clusterer.cluster(rows, listener);
    }
    OutputFiles.together(
        () -> {
          if (ids.drop) {
            found.writeDroppingIds(output);
          } else {
            found.write(output, listener);
          }
          Arguments.set(saved, file -> found.model().save(file));
        });
    Optional<ClusteringScore> score = found.scores().stream().findFirst();

    return new Result()
        .put("output", output)
        .put("model", saved)
        .put("rows", found.assignments().length)
        .put("clusters", clusters)
        .put("sizes", found.sizes())
        .put("algorithm", algorithm)
        .put("on", found.on())
        .put("components", found.components())
        .put("accuracy", score.map(ClusteringScore::accuracy))
        .put("nmi", score.map(ClusteringScore::nmi))
        .put("ari", score.map(ClusteringScore::ari))
        .putIf(!found.candidates().isEmpty(), "trials", found.candidates())
        .putIf(score.isPresent(), "clustering", found.scores());
  }

  private Clusterer clusterer(Listener listener) {
    Clusterer.Builder clusterer = Clusterer.builder().clusters(clusters).algorithm(algorithm);
    Arguments.set(teacher.neighbors, clusterer::neighbors);
    for (String option : teacher.given()) {
      if (model != null && !option.equals("--neighbors")) {
        throw new InputException(
            option + " sets up a new model, but --model gives one: give only one");
      }
    }
    if (model != null) {
      clusterer.model(Model.load(model));
    } else if (!teacher.given().isEmpty()) {
      clusterer.teacher(teacher.builder(common, listener).build());
    }
    return clusterer
        .exact(exact)
        .predictor(saved != null)
        .seed(common.seed)
        .threads(common.threads)
        .build();
  }
}
