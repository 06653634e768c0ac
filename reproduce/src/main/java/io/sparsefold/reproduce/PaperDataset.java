package io.sparsefold.reproduce;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.Datasets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The papers' labelled data sets, and where each lies in the data folder. */
enum PaperDataset {
  USPS_TRAIN("usps/usps.h5:train/data", "usps/usps.h5:train/target"),
  USPS_TEST("usps/usps.h5:test/data", "usps/usps.h5:test/target"),
  MNIST_TRAIN("mnist/train-images-idx3-ubyte.gz", "mnist/train-labels-idx1-ubyte.gz"),
  MNIST_TEST("mnist/t10k-images-idx3-ubyte.gz", "mnist/t10k-labels-idx1-ubyte.gz"),
  CIFAR_TRAIN("cifar10/train.npz:features", "cifar10/train.npz:labels"),
  CIFAR_TEST("cifar10/test.npz:features", "cifar10/test.npz:labels"),
  COIL_20("coil20/COIL20.mat:fea", "coil20/COIL20.mat:gnd"),
  COIL_100("coil100/COIL100.mat:fea", "coil100/COIL100.mat:gnd"),
  PIE("pie/PIE_pose27.mat:fea", "pie/PIE_pose27.mat:gnd"),
  /** Seven recordings, whose labels are their one column of text. */
  GESTURES("gesture-phase/%s_va3.csv", "");

  private final String rows;
  private final String labels;

  /** A data set is not in the data folder, so that what needs it is skipped. */
  static final class MissingDataException extends RuntimeException {
    MissingDataException(Path path) {
      super("skipped what needs " + path + ", which is missing");
    }
  }

  PaperDataset(String rows, String labels) {
    this.rows = rows;
    this.labels = labels;
  }

  /** A file or folder in the data folder, with any {@code :variable}. It must not be missing. */
  static String find(Path folder, String name) {
    String file = name.replaceFirst(":.*", "");
    if (!Files.exists(folder.resolve(file))) {
      throw new MissingDataException(folder.resolve(file));
    }
    return folder.resolve(file) + name.substring(file.length());
  }

  LabeledDataset read(Path folder) {
    String[] files =
        Stream.of("a1", "a2", "a3", "b1", "b3", "c1", "c3")
            .map(recording -> find(folder, rows.formatted(recording)))
            .distinct()
            .toArray(String[]::new);
    Datasets.Builder reader = Datasets.builder().listener(Listener.SILENT);
    try (Dataset source =
        (this == GESTURES ? reader.header(true) : reader.labels(find(folder, labels)))
            .open(files)) {
      return new LabeledDataset(name(), source.read().rows(), Labels.of(source.labels()).ids());
    }
  }
}
