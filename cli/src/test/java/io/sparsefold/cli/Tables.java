package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.data.Datasets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files that a test's user brings, and those that come back. */
record Tables(Path folder) {
  Path file(String name) {
    return folder.resolve(name);
  }

  Path text(String name, String content) throws IOException {
    return Files.writeString(file(name), content);
  }

  Path write(String name, Matrix rows) {
    Datasets.write(Dataset.of(rows), file(name));
    return file(name);
  }

  DenseMatrix read(String name) {
    return Datasets.read(file(name).toString()).toDense();
  }

  List<String> names() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }

  /** The largest difference between two matrices of one shape; infinite for other shapes. */
  static double distance(DenseMatrix one, DenseMatrix other) {
    if (one.rows() != other.rows() || one.columns() != other.columns()) {
      return Double.POSITIVE_INFINITY;
    }
    double largest = 0;
    for (int i = 0; i < one.rows(); i++) {
      for (int j = 0; j < one.columns(); j++) {
        largest = Math.max(largest, Math.abs(one.row(i)[j] - other.row(i)[j]));
      }
    }
    return largest;
  }
}
