package io.sparsefold.data.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.DataProfile;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Sources;

@RealData
class RealDataTest {
  private static String data(String spec) {
    return Shared.path("data") + "/" + spec;
  }

  @Test
  void uspsIsTheSameAsHdf5AndAsText() {
    assertThat(Datasets.read(data("usps/usps.h5:test/data"))).isEqualTo(Shared.usps("test"));
    ReadOptions labelFirst = new ReadOptions().with(it -> it.labels = "1");
    try (Dataset text =
        FileDataset.of(List.of(data("usps/zip.test.gz")), labelFirst, null, Listener.SILENT)) {
      assertThat(text.columns()).isEqualTo(256);
      assertThat(Labels.of(text.labels()).ids()).isEqualTo(Shared.uspsLabels("test"));
    }
    assertThat(Fixtures.labels(data("usps/labels.npz:test")).ids())
        .isEqualTo(Shared.uspsLabels("test"));
  }

  @Test
  void gestureFilesMakeOneSet() {
    List<String> files =
        Stream.of("a1", "a2", "a3", "b1", "b3", "c1", "c3")
            .map(name -> data("gesture-phase/" + name + "_va3.csv"))
            .toList();
    try (Dataset source =
        FileDataset.of(
            files, new ReadOptions().with(it -> it.labels = "Phase"), null, Listener.SILENT)) {
      assertThat(source.read().rows()).hasToString("dense 9873 x 32");
      assertThat(Labels.of(source.labels()).classes()).isEqualTo(5);
    }
  }

  @Test
  void reutersStaysSparse() {
    assertThat(Datasets.read(data("reuters21578/Reuters21578.mat")))
        .isInstanceOf(SparseMatrix.class)
        .hasToString("sparse 8293 x 18933");
  }

  @Test
  void mnistFlattens() {
    try (Dataset source = Datasets.open(data("mnist/t10k-images-idx3-ubyte.gz"))) {
      assertThat(source.rowShape()).containsExactly(28, 28);
      assertThat(source.read().rows()).hasToString("dense 10000 x 784");
    }
    assertThat(Fixtures.labels(data("mnist/t10k-labels-idx1-ubyte.gz")).ids())
        .startsWith(7, 2, 1, 0, 4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"array", "logical", "simple", "sparse"})
  void matlabVersionsAgreeWithAnotherLibrary(String name) throws IOException {
    Path v7 = Path.of(data("formats/mat-matjl/v7/" + name + ".mat"));
    MatFile peer =
        Mat5.newReader(Sources.wrap(Files.readAllBytes(v7)))
            .setEntryFilter(entry -> !entry.getName().equals("sparse_logical"))
            .readMat();
    List<DataProfile.Variable> numeric =
        Datasets.builder().profile(v7.toString()).contents().stream()
            .filter(
                entry -> !entry.name().equals("sparse_logical")) // The other library fails on it.
            .filter(
                entry -> entry.type().matches(".*(int|float)\\d+") && !entry.shape().contains(0L))
            .toList();
    assertThat(numeric).isNotEmpty();
    for (DataProfile.Variable entry : numeric) {
      for (String version : List.of("v6", "v7", "v7.3")) {
        Matrix read =
            Datasets.read(
                data("formats/mat-matjl/%s/%s.mat:%s".formatted(version, name, entry.name())));
        var expected = peer.getMatrix(entry.name());
        for (int i = 0; i < expected.getNumRows(); i++) {
          for (int j = 0; j < expected.getNumCols(); j++) {
            int depth = read.columns() / expected.getNumCols();
            float value =
                entry.shape().size() > 2
                    ? expected.getFloat(i + j * read.rows())
                    : expected.getFloat(i, j);
            assertThat(read.toDense().row(i)[j * depth])
                .as("%s %s", version, entry)
                .isEqualTo(value);
          }
        }
      }
    }
  }

  @Test
  void matlabV4IsRefusedByName() {
    assertThatThrownBy(() -> Datasets.read(data("formats/mat-scipy/testdouble_4.2c_SOL2.mat")))
        .hasMessageContaining("MATLAB v4");
  }
}
