package io.sparsefold.workflows.internal.classify;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.eval.internal.classify.LabelPredictor;
import io.sparsefold.eval.internal.classify.LinearSvm;
import io.sparsefold.eval.internal.classify.Split;
import io.sparsefold.workflows.internal.DataInput;
import io.sparsefold.workflows.internal.Outputs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a user asked of a classification, be it of rows or of images.
 *
 * @param model a saved model; without one, the teacher is run on the training data
 * @param exact whether codes come from the solver even if there is an encoder
 * @param baselines whether the alternatives are scored too
 * @param unlabelled the label that marks a row without a class
 * @param cost the SVM's cost, or null to choose it by cross-validation
 * @param output where the predictions go
 */
public record ClassifyConfig(
    DataInput data,
    @Nullable DataInput test,
    @Nullable Path model,
    boolean exact,
    boolean baselines,
    @Nullable String unlabelled,
    ValidationProtocol protocol,
    @Nullable Double cost,
    @Nullable Path output) {
  /** Checks the cost and the output's format. */
  public ClassifyConfig {
    if (cost != null) {
      Require.positive("`cost`", cost);
    }
    if (output != null) {
      Require.that(output.toString().matches("(?i).*\\.csv"), "-o", "a .csv file", output);
    }
  }

  /** Refuses outputs that cannot be written, or would overwrite these or the plan's own inputs. */
  public void checkOutputs(Path[] otherInputs, @Nullable Path otherOutput) {
    List<Path> inputs = new ArrayList<>(data.filesAnd(otherInputs));
    inputs.addAll((test != null ? test : data).filesAnd(model));
    Outputs.check(inputs, output, otherOutput);
  }

  /** Refuses, before the long work, what cannot be scored, and warns of what cannot be learned. */
  KnownLabels checked(KnownLabels answers, ExecutionContext context) {
    protocol.splits(answers);
    List<String> unseen = answers.unseen();
    if (!unseen.isEmpty()) {
      context
          .listener()
          .warning(
              "%d of the test labels, such as %s, are on no training row, and count as errors"
                  .formatted(unseen.size(), unseen.get(0)));
    }
    long lone = IntStream.of(Split.classSizes(answers.shown())).filter(size -> size == 1).count();
    if (lone > 0 && protocol.perClass() == null && answers.scorable().length == 0) {
      context
          .listener()
          .warning(
              ("%d of the classes have one labelled row, which cross-validation must get wrong, so"
                      + " the accuracy is too low: label more rows, or give `test` and `testLabels`")
                  .formatted(lone));
    }
    return answers;
  }

  LabelPredictor svm(Matrix features, KnownLabels answers, ExecutionContext context) {
    LinearSvm svm = new LinearSvm(features, answers.training(), protocol.seed(), context);
    return cost == null ? svm : svm.withCost(cost);
  }
}
