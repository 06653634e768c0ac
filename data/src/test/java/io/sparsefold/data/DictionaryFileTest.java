package io.sparsefold.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.npy.Npy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DictionaryFileTest {
  private static final float[][] ATOMS = {{1, 2, 3}, {4, 5, 6}};
  private static final float[][] TURNED = {{1, 4}, {2, 5}, {3, 6}};

  @TempDir Path folder;

  private String saved(Map<String, float[][]> arrays) throws IOException {
    Path file = folder.resolve("sae.npz");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (var array : arrays.entrySet()) {
        zip.putNextEntry(new ZipEntry(array.getKey() + ".npy"));
        Npy.write(zip, DenseMatrix.of(array.getValue()));
      }
    }
    return file.toString();
  }

  @ParameterizedTest
  @CsvSource({
    "W_dec,b_dec,false",
    "W_dec,b_dec,true",
    "sae.decoder.weight,sae.decoder.bias,true",
    "decoder.weight,b_dec,false"
  })
  void aDecoderBringsItsBiasEitherWayRound(String weights, String bias, boolean turned)
      throws IOException {
    String file =
        saved(
            Map.of(
                weights,
                turned ? TURNED : ATOMS,
                bias,
                new float[][] {{7, 8, 9}},
                "W_enc",
                TURNED));
    for (String spec : List.of(file, file + ":" + weights)) {
      DictionaryFile read = DictionaryFile.read(spec, Listener.SILENT);
      assertThat(read.atoms()).isEqualTo(DenseMatrix.of(ATOMS));
      assertThat(read.offset().orElseThrow()).containsExactly(7, 8, 9);
    }
    assertThat(DictionaryFile.read(file + ":W_enc", Listener.SILENT).offset()).isEmpty();
  }

  @Test
  void aSquareLinearLayerHasItsAtomsInColumns() throws IOException {
    String file =
        saved(
            Map.of(
                "decoder.weight", new float[][] {{1, 2}, {3, 4}}, "bias", new float[][] {{7, 8}}));
    assertThat(DictionaryFile.read(file, Listener.SILENT).atoms().toDense().row(0))
        .containsExactly(1, 3);
  }

  @Test
  void aBiasThatFitsNoAxisIsRefused() throws IOException {
    String file = saved(Map.of("W_dec", ATOMS, "b_dec", new float[][] {{1, 2, 3, 4}}));
    assertThatThrownBy(() -> DictionaryFile.read(file, Listener.SILENT))
        .hasMessageContaining("neither axis");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "name,a,b,c/ash,1,2,3/elm,4,5,6|2",
        ",a,b,c/ash,1,2,3/elm,4,5,6|2",
        ",a,b,c,name/0,1,2,3,ash/1,4,5,6,elm|2",
        "ash 1.0 2 3/elm 4 5 6|2",
        ",a,b,c/0,1,2,3/1,4,5,6|0"
      })
  void rowNamesNameTheAtoms(String text, int names) throws IOException {
    Path file = Files.writeString(folder.resolve("atoms.txt"), text.replace('/', '\n'));
    DictionaryFile read = DictionaryFile.read(file.toString(), Listener.SILENT);
    assertThat(read.atoms()).isEqualTo(DenseMatrix.of(ATOMS));
    assertThat(read.names()).isEqualTo(List.of("ash", "elm").subList(0, names));
  }
}
