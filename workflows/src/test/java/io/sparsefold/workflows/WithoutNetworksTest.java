package io.sparsefold.workflows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.testkit.Synthetic;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Clustering, classification and restoration need no training modules, DL4J or ND4J. */
class WithoutNetworksTest {
  private static final List<String> ABSENT =
      List.of(
          "io.sparsefold.training.", "io.sparsefold.encoder.", "org.deeplearning4j.", "org.nd4j.");

  /** A program that uses the public API. */
  public static final class Program implements Runnable {
    @Override
    public void run() {
      DenseMatrix rows = Synthetic.clustered(60, 6, 3, 0.1, 1);
      int[] truth = IntStream.range(0, 60).map(i -> i % 3).toArray();
      List<String> labels = IntStream.of(truth).mapToObj(String::valueOf).toList();
      assertThat(
              Clusterer.builder()
                  .clusters(3)
                  .listener(Listener.SILENT)
                  .build()
                  .cluster(Dataset.of(rows))
                  .assignments())
          .isEqualTo(truth);
      Classification classified =
          Classifier.builder()
              .folds(2)
              .predictor(true)
              .listener(Listener.SILENT)
              .build()
              .classify(Dataset.of(rows, List.of(), labels));
      assertThat(classified.predictions()).isEqualTo(labels);
      float[][] noise = Synthetic.gaussian(16, 16, 1).array();
      assertThat(
              Restorer.builder()
                  .noise(1)
                  .build()
                  .restore(DenseMatrix.of(noise), Listener.SILENT)
                  .row(8))
          .containsExactly(new float[16], within(0.5f));
    }
  }

  @Test
  void theProgramRunsWhereThoseClassesCannotBeFound() throws Exception {
    List<URL> path = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      path.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (ABSENT.stream().anyMatch(name::startsWith)) {
              throw new ClassNotFoundException(name);
            }
            return super.findClass(name);
          }
        }) {
      assertThatThrownBy(() -> loader.loadClass("io.sparsefold.training.Trainer"))
          .isInstanceOf(ClassNotFoundException.class);
      ((Runnable) loader.loadClass(Program.class.getName()).getConstructor().newInstance()).run();
    }
  }
}
