package io.sparsefold.data.internal;

import static io.sparsefold.data.internal.Fixtures.floats;
import static io.sparsefold.data.internal.Fixtures.gzip;
import static io.sparsefold.data.internal.Fixtures.npy;
import static io.sparsefold.data.internal.Fixtures.npz;
import static io.sparsefold.data.internal.Fixtures.resource;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.internal.read.ReadOptions;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArraysTest {
  private static final ReadOptions TRANSPOSED = new ReadOptions().with(it -> it.transpose = true);

  private Fixtures files;

  @BeforeEach
  void start(@TempDir Path folder) {
    files = new Fixtures(folder);
  }

  private String peer(String name) {
    return files.file(name, resource(name));
  }

  @ParameterizedTest
  @CsvSource({
    "csr.npz,'',true",
    "csc.npz,'',true",
    "coo.npz,'',true",
    "dia.npz,'',true",
    "bsr.npz,'',true",
    "dense.npz,'',false",
    "v6.mat,:x,false",
    "v6.mat,:s,true",
    "v7.mat,:x,false",
    "v7.mat,:s,true",
    "v7.mat,:t/x,false",
    "groups.h5,:/g/plain,false",
    "groups.h5,:g/chunked,false",
    "groups.h5,:cells,true",
    "snappy.parquet,'',false",
    "zstd.parquet,'',false",
    "lists.parquet,'',false"
  })
  void readsWhatPythonWrote(String file, String name, boolean sparse) {
    Matrix read = Datasets.read(peer(file) + name);
    assertThat(read.toDense().array()).isDeepEqualTo(Fixtures.peerMatrix());
    assertThat(read instanceof DenseMatrix).isEqualTo(!sparse);
    assertThat(files.rows(files.file("packed.gz", gzip(resource(file))) + name))
        .isDeepEqualTo(Fixtures.peerMatrix());
    assertThat(files.rows(TRANSPOSED, peer(file) + name)[3]).containsExactly(-2, 0, 0, 5);
  }

  @ParameterizedTest
  @CsvSource({"dense.npz,''", "groups.h5,:y", "snappy.parquet,:y", "zstd.parquet,''"})
  void readsTextLabels(String file, String name) {
    assertThat(Fixtures.labels(peer(file) + name).texts()).containsExactly("é", "b", "b", "é");
  }

  @ParameterizedTest
  @CsvSource({
    "v7.mat,'','x (4x4 float64), s (4x4 sparse float64)'",
    "v7.mat,:z,4x4 complex",
    "v7.mat,:fea,no array named fea",
    "null.parquet,'','row 3, column b: the cell is empty'"
  })
  void refusesByName(String file, String name, String cause) {
    assertThatThrownBy(() -> files.rows(peer(file) + name))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(file, cause);
  }

  @ParameterizedTest
  @CsvSource({
    "|u1,ff,255",
    "|i1,ff,-1",
    "|b1,01,1",
    ">i2,fffe,-2",
    "<u2,feff,65534",
    ">u4,80000000,2147483648",
    "<i8,fdffffffffffffff,-3",
    ">u8,8000000000000000,9.223372e18",
    "<f2,00c1,-2.5",
    ">f4,3fc00000,1.5",
    ">f8,3ff8000000000000,1.5"
  })
  void readsEveryNumberType(String type, String hex, float value) {
    String file = files.file("a.npy", npy(type, false, "1, 1", HexFormat.of().parseHex(hex)));
    assertThat(files.rows(file)[0]).containsExactly(value);
  }

  @Test
  void stacksFlattenAlikeInEitherOrder() {
    byte[] byRows = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
    byte[] byColumns = {0, 6, 3, 9, 1, 7, 4, 10, 2, 8, 5, 11};
    byte[] idx =
        ByteBuffer.allocate(28).putInt(0x803).putInt(2).putInt(2).putInt(3).put(byRows).array();
    for (byte[] bytes :
        List.of(
            npy("|u1", false, "2, 2, 3", byRows),
            npy("|u1", true, "2, 2, 3", byColumns),
            gzip(idx))) {
      String file = files.file("stack", bytes);
      assertThat(files.rows(file))
          .isDeepEqualTo(new float[][] {{0, 1, 2, 3, 4, 5}, {6, 7, 8, 9, 10, 11}});
      assertThat(files.rows(TRANSPOSED, file)[1]).containsExactly(1, 4, 7, 10);
    }
  }

  @Test
  void packedColumnsAreReadInManyPieces() {
    int rows = 700_000;
    byte[] values = new byte[2 * rows];
    for (int i = 0; i < values.length; i++) {
      values[i] = (byte) (i % 101);
    }
    float[][] read = files.rows(files.file("a.gz", gzip(npy("|u1", true, rows + ", 2", values))));
    for (int i = 0; i < rows; i += 9973) {
      assertThat(read[i]).containsExactly(i % 101, (rows + i) % 101);
    }
  }

  @Test
  void vectorIsAColumnUnlessItIsOneRowForTheModel() {
    String file = files.file("v.npy", npy("<f4", false, "3,", floats(1, 2, 3)));
    assertThat(files.rows(file)).hasDimensions(3, 1);
    assertThat(files.rows(new ReadOptions().wanting(3, List.of(), List.of()), file))
        .isDeepEqualTo(new float[][] {{1, 2, 3}});
  }

  @ParameterizedTest
  @CsvSource({
    "'1000000000000, 256'",
    "'2, 16000000'",
    "'9223372036854775807, 9223372036854775807'"
  })
  void hugeClaimsAreRefusedOnOpening(String shape) {
    byte[] claim = npy("<f8", false, shape, new byte[64]);
    for (byte[] bytes : List.of(claim, gzip(claim), npz(Map.of("x", claim)))) {
      assertThatThrownBy(() -> Datasets.read(files.file("huge", bytes)))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("its header claims");
    }
  }

  @Test
  void unwrittenHdf5ShapeIsNotStreamed() {
    try (Dataset source = Datasets.open(peer("groups.h5") + ":huge")) {
      assertThatThrownBy(source::read).hasMessageContainingAll("needs about", "-Xmx");
      assertThatThrownBy(() -> source.sample(10, 1)).hasMessageContaining("claims 1024.0 GB");
    }
  }

  @Test
  void headerCannotHideRows() {
    String file = files.file("a.npy", npy("<f4", false, "1, 2", floats(1, 2, 3, 4)));
    assertThatThrownBy(() -> files.rows(file)).hasMessageContaining("more follows");
  }

  @Test
  void nanIsNamedByItsPlace() {
    String file = files.file("a.npy", npy("<f4", false, "2, 2", floats(3e38f, 2, 3, Float.NaN)));
    assertThatThrownBy(() -> files.rows(file))
        .hasMessageContaining("a.npy: row 2, column 2 is NaN");
  }
}
