package io.sparsefold.benchmarks;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.internal.images.ImageDecoder;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.images.internal.restore.ImageQuality;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Device;
import io.sparsefold.training.Trainer;
import io.sparsefold.workflows.Restorer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Restoring images with a trained model and without one, and beside biharmonic inpainting. */
final class RestorationSpeed {
  private static final int NOISE = 25;
  private static final int PATCH = 12;

  /** Every this-many-th test image is used. */
  private static final int EVERY = 17;

  private RestorationSpeed() {}

  static void print(Bench bench, Report report) throws IOException, InterruptedException {
    List<Path> files = ImageFolder.of(bench.data().resolve("bsd68"), Listener.SILENT).files();
    List<DenseMatrix> clean =
        IntStream.range(0, bench.small() ? 1 : (files.size() + EVERY - 1) / EVERY)
            .mapToObj(i -> read(files.get(i * EVERY), bench.small() ? 48 : Integer.MAX_VALUE))
            .toList();
    Restorer.Builder restorer = Restorer.builder().threads(1);
    Restorer filling = restorer.build();
    Restorer learning = restorer.noise(NOISE).build();
    Restorer trained = restorer.model(model(bench)).build();
    report.comparisons("Restoring an image of bsd68, on one core");

    List<DenseMatrix> noisy = corrupt(clean, new Corruption(NOISE, 0));
    Check quality =
        quality(restore(trained, noisy), restore(learning, noisy), clean); // Warms both up.
    double[] seconds =
        bench.stopwatch().race(() -> restore(trained, noisy), () -> restore(learning, noisy));
    report.compare(
        "Noise of " + NOISE + ", with a trained model",
        "Sparsefold without a model",
        seconds[0] / clean.size(),
        seconds[1] / clean.size(),
        quality);

    String work = "Half of the pixels missing, without a model";
    List<DenseMatrix> holed = corrupt(clean.subList(0, 1), new Corruption(0, 0.5));
    var peer = new PythonPeer(bench, 1).run("inpaint", Map.of("image", holed.get(0)));
    if (peer.isEmpty()) {
      report.skip(work, "scikit-image");
      return;
    }
    List<DenseMatrix> filled = new ArrayList<>();
    double ours = BestTime.once(() -> filled.addAll(restore(filling, holed)));
    Check check = quality(filled, List.of(peer.get().answer()), clean);
    report.compare(
        work, "scikit-image " + peer.get().description(), ours, peer.get().seconds(), check);
  }

  /** The model in the cache. The first run trains it. */
  private static Model model(Bench bench) throws IOException {
    Path file = bench.cache().resolve(bench.small() ? "restoration-small.sfm" : "restoration.sfm");
    if (!Files.exists(file)) {
      Trainer.Builder trainer = Trainer.builder().noise(NOISE).device(Device.CPU);
      Teacher.Builder teacher = Teacher.builder();
      if (bench.small()) {
        trainer.epochs(1).augmentation(0).layers(2);
        teacher.atoms(16).sample(1000);
      } else if (bench.epochs() > 0) {
        trainer.epochs(bench.epochs());
      }
      try (Dataset patches =
          Datasets.builder().patch(PATCH).open(bench.data().resolve("train400").toString())) {

        Files.createDirectories(bench.cache());
        trainer.build().train(teacher.build(), patches).save(file);
      }
    }
    return Model.load(file);
  }

  private static DenseMatrix read(Path file, int limit) {
    Plane image = ImageDecoder.read(file).grey();
    int width = Math.min(limit, image.width());
    float[][] rows = new float[Math.min(limit, image.height())][];
    Arrays.setAll(
        rows,
        y -> Arrays.copyOfRange(image.pixels(), y * image.width(), y * image.width() + width));
    return DenseMatrix.of(rows);
  }

  private static List<DenseMatrix> corrupt(List<DenseMatrix> images, Corruption corruption) {
    SplittableRandom random = new SplittableRandom(0);
    return images.stream()
        .map(image -> Stream.of(image.array()).map(row -> corruption.apply(row, random)))
        .map(rows -> DenseMatrix.of(rows.toArray(float[][]::new)))
        .toList();
  }

  private static List<DenseMatrix> restore(Restorer restorer, List<DenseMatrix> images) {
    return images.stream().map(image -> restorer.restore(image, Listener.SILENT)).toList();
  }

  private static Check quality(
      List<DenseMatrix> ours, List<DenseMatrix> theirs, List<DenseMatrix> clean) {
    double psnr = psnr(ours, clean);
    return Check.of(Double.isFinite(psnr), "PSNR %.2f dB against %.2f", psnr, psnr(theirs, clean));
  }

  private static double psnr(List<DenseMatrix> images, List<DenseMatrix> clean) {
    return IntStream.range(0, images.size())
        .mapToDouble(
            i -> new ImageQuality(false).add(lines(images.get(i)), lines(clean.get(i))).psnr())
        .average()
        .orElseThrow();
  }

  private static List<Plane> lines(DenseMatrix image) {
    return Stream.of(image.array()).map(row -> new Plane(row.length, 1, row)).toList();
  }
}
