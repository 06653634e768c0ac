package io.sparsefold.reproduce;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.internal.FileDataset;
import io.sparsefold.data.internal.read.ReadOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The papers' labelled data sets, and where each lies in the data folder. */
@SuppressWarnings("ImmutableEnumChecker") // The list is.
enum PaperDataset {
  USPS_TRAIN("USPS training rows", "usps/usps.h5:train/target", "usps/usps.h5:train/data"),
  USPS_TEST("USPS test rows", "usps/usps.h5:test/target", "usps/usps.h5:test/data"),
  MNIST_TRAIN(
      "MNIST training rows",
      "mnist/train-labels-idx1-ubyte.gz",
      "mnist/train-images-idx3-ubyte.gz"),
  MNIST_TEST(
      "MNIST test rows", "mnist/t10k-labels-idx1-ubyte.gz", "mnist/t10k-images-idx3-ubyte.gz"),
  CIFAR_TRAIN(
      "CIFAR-10 training features", "cifar10/train.npz:labels", "cifar10/train.npz:features"),
  CIFAR_TEST("CIFAR-10 test features", "cifar10/test.npz:labels", "cifar10/test.npz:features"),
  COIL_20("COIL-20", "coil20/COIL20.mat:gnd", "coil20/COIL20.mat:fea"),
  COIL_100("COIL-100", "coil100/COIL100.mat:gnd", "coil100/COIL100.mat:fea"),
  PIE("PIE", "pie/PIE_pose27.mat:gnd", "pie/PIE_pose27.mat:fea"),
  GESTURES(
      "Gestures",
      "",
      Stream.of("a1", "a2", "a3", "b1", "b3", "c1", "c3")
          .map("gesture-phase/%s_va3.csv"::formatted)
          .toArray(String[]::new));

  private final String title;
  private final String labels;
  private final List<String> rows;

  /** A data set is not in the data folder, so that what needs it is skipped. */
  static final class MissingDataException extends RuntimeException {
    MissingDataException(String message) {
      super(message);
    }
  }

  /** Without {@code labels}, they are the files' one column of text. */
  PaperDataset(String title, String labels, String... rows) {
    this.title = title;
    this.labels = labels;
    this.rows = List.of(rows);
  }

  String title() {
    return title;
  }

  /** The path, or {@link MissingDataException} if nothing is there. */
  static Path require(String title, Path path) {
    if (!Files.exists(path)) {
      throw new MissingDataException("skipped %s: %s is missing".formatted(title, path));
    }
    return path;
  }

  LabeledDataset read(Path folder, ExecutionContext execution) {
    List<String> specs = rows.stream().map(file -> spec(folder, file)).toList();
    ReadOptions options =
        labels.isEmpty()
            ? new ReadOptions().with(it -> it.header = true)
            : new ReadOptions().with(it -> it.labels = spec(folder, labels));
    try (Dataset source = FileDataset.of(specs, options, null, execution.listener())) {
      return new LabeledDataset(
          title, source.read().rows().toDense(), Labels.of(source.labels()).ids());
    }
  }

  private String spec(Path folder, String relative) {
    String file = relative.replaceFirst(":.*", "");
    return require(title, folder.resolve(file)) + relative.substring(file.length());
  }
}
