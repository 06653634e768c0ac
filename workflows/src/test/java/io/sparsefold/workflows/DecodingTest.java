package io.sparsefold.workflows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.data.Datasets;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.TeachingResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Codes on their way out and back. Every atom is a column, so a row can be rebuilt exactly. */
class DecodingTest {
  private static final String ROWS = "@id,a,kind,b,c\n007,3,x,4,12\n008,-20,y,0,50\n009,0,x,0,0\n";
  private static final float[][] VALUES = {{3, 4, 12}, {-20, 0, 50}, {0, 0, 0}};

  @TempDir Path folder;

  private Dataset rows(String text) throws IOException {
    return Datasets.builder()
        .idColumn("@id")
        .missing(Missing.MASK)
        .open(Files.writeString(folder.resolve("in.csv"), text).toString());
  }

  private Teacher.Builder teacher() {
    return Teacher.builder()
        .method(Method.OMP)
        .nonzeros(3)
        .dictionary(DenseMatrix.of(new float[][] {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}))
        .standardize(false)
        .normalize(true)
        .listener(Listener.SILENT);
  }

  private Model model(Centering centering) throws IOException {
    try (Dataset rows = rows(ROWS)) {
      return teacher().center(centering).build().teach(rows.withMissing(Missing.REFUSE));
    }
  }

  private Path encode(Model model, String text, String name, UnaryOperator<Encoding.Builder> more)
      throws IOException {
    try (Dataset rows = rows(text)) {
      more.apply(Encoding.builder().codes(folder.resolve(name)))
          .listener(Listener.SILENT)
          .build()
          .run(model, rows);
    }
    return folder.resolve(name);
  }

  private static Dataset.Batch decode(Model model, Path file) {
    try (Dataset codes = Datasets.open(file.toString())) {
      Dataset rows = Decoding.rows(model, codes, Listener.SILENT);
      assertThat(rows.idColumn()).contains("@id");
      return rows.read();
    }
  }

  private static void assertClose(Matrix rows, float[][] expected) {
    assertThat(rows.rows()).isEqualTo(expected.length);
    for (int i = 0; i < expected.length; i++) {
      assertThat(rows.toDense().row(i)).containsExactly(expected[i], within(1e-3f));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"npz", "mat", "parquet", "jsonl"})
  void rowsGetTheirIdsLengthsAndMeansBack(String format) throws IOException {
    for (Centering centering : List.of(Centering.NONE, Centering.ROWS)) {
      Model model = model(centering);
      Dataset.Batch back = decode(model, encode(model, ROWS, "z." + format, it -> it));
      assertThat(back.ids()).containsExactly("007", "008", "009");
      assertClose(back.rows(), VALUES);
      assertClose(
          decode(model, encode(model, "@id,a,b,c\nk,3,4,12\n", "z." + format, it -> it)).rows(),
          new float[][] {VALUES[0]});
    }
  }

  @Test
  void aRowWithGapsDecodesToItsReconstruction() throws IOException {
    Model model = model(Centering.ROWS);
    Path back = folder.resolve("back.npz");
    Path codes =
        encode(model, "@id,a,b,c\nk,3,,12\n", "z.npz", it -> it.nonzeros(1).reconstruction(back));
    assertClose(decode(model, codes).rows(), Datasets.read(back.toString()).toDense().array());
  }

  @Test
  void theTeachersCodesHaveTheirLengthsToo() throws IOException {
    try (Dataset rows = rows(ROWS)) {
      TeachingResult taught =
          teacher().build().fit(rows.withMissing(Missing.REFUSE), Listener.SILENT);
      Datasets.writeCodes(taught.codes(), folder.resolve("z.npz"), false, Listener.SILENT);
      assertClose(decode(taught.model(), folder.resolve("z.npz")).rows(), VALUES);
    }
  }

  @Test
  void codesWithoutLengthsGiveRowsOfLengthOneOnlyWhenAsked() throws IOException {
    Model model = model(Centering.NONE);
    Path file = encode(model, ROWS, "z.csv", it -> it);
    assertThatThrownBy(() -> decode(model, file))
        .hasMessageContainingAll("row_length", "`unitLength`");
    try (Dataset codes = Datasets.open(file.toString())) {
      Dataset rows = Decoding.unitLength(model, codes, Listener.SILENT);
      assertClose(rows.read().rows().slice(0, 1), new float[][] {{3 / 13f, 4 / 13f, 12 / 13f}});
      Datasets.write(rows, folder.resolve("x.csv"));
    }
    assertThat(folder.resolve("x.csv")).content().startsWith("'@id,a,b,c\n007,");
  }

  @Test
  void theCodesOfALargerModelAreRefused() throws IOException {
    Model model = model(Centering.NONE);
    Path file =
        Files.writeString(folder.resolve("z.csv"), "atom_1,atom_2,atom_3,atom_4\n1,0,0,2\n");
    assertThatThrownBy(() -> decode(model, file)).hasMessageContaining("atom_4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"z.npy", "z.svm"})
  void idsAreDroppedOnlyWhenAsked(String name) throws IOException {
    Model model = model(Centering.NONE);
    Path scores = folder.resolve("s.csv");
    assertThatThrownBy(() -> encode(model, ROWS, name, it -> it.scores(scores)))
        .hasMessageContaining("`dropIds`");
    assertThat(folder.toFile().list()).containsOnly("in.csv");
    assertThat(encode(model, ROWS, name, it -> it.scores(scores).dropIds(true))).exists();
    assertThat(scores).content().contains("\n008,");
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "parquet", "jsonl"})
  void filledRowsKeepEveryColumnAndCanBeFilledAgain(String format) throws IOException {
    Model model = model(Centering.NONE);
    Path filled = folder.resolve("f." + format);
    encode(model, ROWS.replace("y,0", "y,"), "z.npz", it -> it.filled(filled));
    Path again = folder.resolve("again.csv");
    try (Dataset rows =
        Datasets.builder().missing(Missing.MASK).idColumn("@id").open(filled.toString())) {
      Encoding.builder().filled(again).listener(Listener.SILENT).build().run(model, rows);
    }
    assertThat(again)
        .hasContent("'@id,a,kind,b,c\n007,3.0,x,4.0,12.0\n008,-20.0,y,0,50.0\n009,0,x,0,0\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "jsonl"})
  void namedAtomsGoOutByNameAndComeBack(String format) throws IOException {
    Path taught = folder.resolve("taught." + format);
    Model model;
    try (Dataset rows = rows(ROWS)) {
      TeachingResult result =
          teacher()
              .normalize(false)
              .atomNames(List.of("ash", "atom_1", "oak"))
              .build()
              .fit(rows.withMissing(Missing.REFUSE), Listener.SILENT);
      model = result.model();
      Datasets.writeCodes(result.codes(), taught, false, Listener.SILENT);
    }
    for (Path file : List.of(taught, encode(model, ROWS, "z." + format, it -> it))) {
      assertThat(file).content().contains("ash", "oak");
      assertClose(decode(model, file).rows(), VALUES);
    }
  }

  @Test
  void scoresNameTheColumnToBlameWhereTheFormatHasText() throws IOException {
    Model model = model(Centering.NONE);
    String row = "@id,a,b,c\nk,50,1,9\n";
    for (String name : List.of("s.csv", "s.npz")) {
      encode(model, row, "z.npz", it -> it.nonzeros(1).scores(folder.resolve(name)));
    }
    assertThat(folder.resolve("s.csv")).content().endsWith(",c\n");
    try (Dataset scores =
        Datasets.builder().missing(Missing.MASK).open(folder.resolve("s.npz").toString())) {
      assertThat(scores.read().rows().toDense().row(0)[4]).isEqualTo(3);
    }
  }
}
