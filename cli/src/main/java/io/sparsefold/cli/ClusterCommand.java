package io.sparsefold.cli;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.Clusterer;
import io.sparsefold.workflows.Clustering;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sparsefold cluster}. */
@Command(name = "cluster", description = "Put rows into clusters. Labels only score the result.")
final class ClusterCommand extends Subcommand {
  private final Argument<String[]> data = dataFiles();
  private final Argument<Integer> clusters =
      required("-k --clusters N", Integer.class).help("The number of clusters.");
  private final Argument<Path> output =
      required("-o --output FILE", Path.class)
          .help("Where to write each row's cluster, from 0: .csv, .txt, .npy, .npz or .mat.");
  private final Argument<ClusteringAlgorithm> algorithm =
      option("--algorithm NAME", ClusteringAlgorithm.class)
          .help(
              "auto (default); kmeans on codes; spectral clustering on the codes' support or inner-product, or on bare neighbors.");
  private final Argument<Path> model =
      option("--model MODEL", Path.class)
          .help("Use this model's preprocessing and codes, in place of the teacher's options.");
  private final Argument<Boolean> exact =
      flag("--exact").help("Use the model's true codes, and not its encoder's.");
  private final Argument<Path> saved =
      option("--save-model MODEL", Path.class)
          .help("Save the model with the clusters in it, for predict.");
  private final Argument<Boolean> dropIds = dropIds();

  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    Clusterer clusterer = clusterer(listener);
    Clustering.requireFormat(output.get());
    Clustering found;
    try (Dataset rows = input.open(listener, data.get())) {
      OutputFiles.check(teacher.inputs(rows.files(), model.orNull()), output.get(), saved.orNull());
      saved.ifGiven(OutputFiles::requireModelName);
      if (!dropIds.on()) {
        Datasets.requireRoomForIds(rows, output.get());
      }
      found = clusterer.cluster(rows);
    }
    OutputFiles.together(
        () -> {
          found.write(output.get(), dropIds.on());
          saved.ifGiven(file -> found.model().save(file));
        });
    Optional<ClusteringScore> score = found.scores().stream().findFirst();

    return new Result()
        .put("output", output.get())
        .put("model", saved.orNull())
        .put("rows", found.assignments().length)
        .put("clusters", clusters.get())
        .put("sizes", found.sizes())
        .put("algorithm", algorithm.orElse(ClusteringAlgorithm.AUTO))
        .put("on", found.on())
        .put("components", found.components())
        .put("accuracy", score.map(ClusteringScore::accuracy))
        .put("nmi", score.map(ClusteringScore::nmi))
        .put("ari", score.map(ClusteringScore::ari))
        .putIf(!found.candidates().isEmpty(), "trials", found.candidates())
        .putIf(score.isPresent(), "clustering", found.scores());
  }

  private Clusterer clusterer(Listener listener) {
    Clusterer.Builder clusterer = Clusterer.builder().clusters(clusters.get());
    algorithm.ifGiven(clusterer::algorithm);
    teacher.neighbors.ifGiven(clusterer::neighbors);
    for (String option : teacher.given()) {
      if (model.given() && !option.equals("--neighbors")) {
        throw new InputException(
            option + " sets up a new model, but --model gives one: give only one");
      }
    }
    if (model.given()) {
      clusterer.model(Model.load(model.get()));
    } else if (!teacher.given().isEmpty()) {
      clusterer.teacher(teacher.builder(common, listener).build());
    }
    return common
        .configure(clusterer)
        .listener(listener)
        .exact(exact.on())
        .predictor(saved.given())
        .build();
  }
}
