package com.example;

import io.sparsefold.core.Dataset;
import io.sparsefold.data.Datasets;
import io.sparsefold.eval.Evaluation;
import io.sparsefold.eval.Evaluator;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import io.sparsefold.workflows.Classifier;
import io.sparsefold.workflows.Clusterer;
import java.nio.file.Path;
import java.util.Arrays;

/** The whole job. Usage: {@code Pipeline TRAIN.csv TEST.csv LABEL_COLUMN}. */
public final class Pipeline {
  private Pipeline() {}

  public static void main(String[] arguments) {
    Datasets.Builder files = Datasets.builder().labels(arguments[2]);
    try (Dataset train = files.open(arguments[0]);
        Dataset test = files.open(arguments[1])) {
      Model teacher = Teacher.builder().build().teach(train);
      Model model = Trainer.builder().epochs(5).build().train(teacher, train);
      model.save(Path.of("model.sfm"));

      Evaluation evaluation = Evaluator.builder().build().evaluate(model, test);
      evaluation.writeReport(Path.of("report.html"));
      System.out.println(evaluation.verdict().headline());

      int classes = (int) train.labels().stream().distinct().count();
      int[] sizes =
          Clusterer.builder().model(model).clusters(classes).build().cluster(test).sizes();
      System.out.println("cluster sizes " + Arrays.toString(sizes));

      double accuracy = Classifier.builder().model(model).build().classify(train, test).accuracy();
      System.out.println("accuracy " + accuracy);
    }
  }
}
