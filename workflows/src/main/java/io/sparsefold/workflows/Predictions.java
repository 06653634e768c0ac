package io.sparsefold.workflows;

import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.images.internal.sift.ImageDataset;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.Prediction;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.models.internal.prediction.Features;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * Streams a dataset through the predictor that a model was saved with. It is immutable. For a model
 * of images, the dataset's files are images, or folders of them.
 *
 * <pre>{@code
 * Predictions.of(Model.load(Path.of("kinds.sfm")))
 *     .write(Datasets.open("new.csv"), Path.of("kinds.csv"), Listener.SILENT);
 * }</pre>
 */
public final class Predictions {
  private static final int IMAGES_AT_A_TIME = 64;

  private final Model model;
  private final Features features;
  private final BiFunction<Matrix, ExecutionContext, List<Prediction>> predictor;
  private final int threads;

  private Predictions(Model model, int threads) {
    this.model = model;
    this.features = model.requirePredictor().features();
    this.predictor = model.requirePredictor().compile(model);
    this.threads = Require.between("`threads`", threads, 1, 4096);
  }

  /**
   * Predicts on every core.
   *
   * @throws io.sparsefold.core.InputException if the model has no predictor, or a stale one
   */
  public static Predictions of(Model model) {
    return of(model, Runtime.getRuntime().availableProcessors());
  }

  /** Predicts on so many threads, with the same results. */
  public static Predictions of(Model model, int threads) {
    return new Predictions(model, threads);
  }

  /** Hands over each row's id, or else its number from 1, with its prediction, in order. */
  public void forEach(Dataset data, BiConsumer<String, Prediction> consumer, Listener listener) {
    ExecutionContext context = new ExecutionContext(threads, listener);
    if (features.ofImages()) {
      data.files().forEach(path -> forEachImage(path, consumer, context));
      return;
    }
    Dataset rows = Inputs.matched(model, data);
    long total = rows.knownRows().orElse(0);
    long[] done = {0};
    int[] number = {0};
    rows.forEachBatch(
        EncodingPass.batchSize(model, rows),
        batch -> {
          Supplier<List<Prediction>> work = () -> predictor.apply(batch.rows(), context.quiet());
          var found = Locations.withLocation(EncodingPass.place(rows, done[0]), work);
          BitSet skipped = rows.skippedRows();
          for (int i = 0; i < found.size(); i++) {
            done[0]++;
            number[0] = skipped.nextClearBit(number[0]) + 1;
            consumer.accept(
                batch.ids().isEmpty() ? "" + number[0] : batch.ids().get(i), found.get(i));
          }
          context.progress("predicting", done[0], total);
        });
  }

  /**
   * Writes CSV with the columns: the id or {@code row} or {@code file}, {@code predicted} and
   * {@code confidence}. The file appears only when it is complete.
   *
   * @return the count and the mean of the confidences
   */
  public DoubleSummaryStatistics write(Dataset data, Path file, Listener listener) {
    OutputFiles.check(data.files(), file);
    String id = features.ofImages() ? "file" : Inputs.matched(model, data).idColumn().orElse("row");
    DoubleSummaryStatistics confidences = new DoubleSummaryStatistics();
    TableWriter.writeEach(
        file,
        List.of(id, "predicted", "confidence"),
        lines ->
            forEach(
                data,
                (name, found) -> {
                  confidences.accept(found.confidence());
                  lines.accept(List.of(name, found.label(), (float) found.confidence()));
                },
                listener));
    return confidences;
  }

  private void forEachImage(
      Path path, BiConsumer<String, Prediction> consumer, ExecutionContext context) {
    ImageFolder folder = Files.isDirectory(path) ? ImageFolder.of(path, context.listener()) : null;
    List<Path> files = folder == null ? List.of(path) : folder.files();

    List<Coder> coder =
        List.of(CodedDataset.coder(model, features.exact(), GraphMode.REFERENCE, context));
    for (int from = 0; from < files.size(); from += IMAGES_AT_A_TIME) {
      List<Path> some = files.subList(from, Math.min(files.size(), from + IMAGES_AT_A_TIME));
      var pooled =
          new ImageDataset(some).pool(model, coder, features.withColours(), context.quiet());
      List<Prediction> found = predictor.apply(pooled.get(0).rows(), context);
      for (int i = 0; i < found.size(); i++) {
        consumer.accept(
            folder == null ? path.toString() : folder.nameOf(some.get(i)), found.get(i));
      }
      context.progress("predicting", from + some.size(), files.size());
    }
  }
}
