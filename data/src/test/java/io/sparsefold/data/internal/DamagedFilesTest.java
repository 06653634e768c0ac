package io.sparsefold.data.internal;

import static io.sparsefold.data.internal.Fixtures.floats;
import static io.sparsefold.data.internal.Fixtures.gzip;
import static io.sparsefold.data.internal.Fixtures.npy;
import static io.sparsefold.data.internal.Fixtures.resource;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.data.Datasets;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;

/** A truncated or altered file gives the right values or a clear error, and gives it soon. */
class DamagedFilesTest {
  private static final float[] VALUES = {1.5f, 0, 0, -2, 0, 0, 0, 0, 0, 3, 0.25f, 0, 4, 0, 0, 5};
  private static final byte[] NPY = npy("<f4", false, "4, 4", floats(VALUES));
  private static final String CSV =
      "a,b,c,d,y\n1.5,0,0,-2,\"p, q\"\n0,0,0,0,r\n0,3,.25,0,r\n4,0,0,5,r\n";

  /** What a format promises about damage. */
  enum Kind {
    /** Any damage to values is found. */
    CHECKSUMMED,
    /** A cut is found, but a changed value is just another value. */
    SIZED,
    /** A cut may leave a shorter, valid file. */
    TEXT
  }

  record Original(String file, String name, Kind kind, byte[] bytes) {
    static Original peer(String file, String name, Kind kind) {
      return new Original(file, name, kind, resource(file));
    }

    /** Whether a library reads it, which may fail in any way before the failure is explained. */
    boolean isForeign() {
      return file.matches(".*\\.(h5|parquet|mat)");
    }

    @Override
    public String toString() {
      return file + name;
    }
  }

  @Provide
  Arbitrary<Original> originals() {
    ByteBuffer idx = ByteBuffer.allocate(76).putInt(0xd02).putInt(4).putInt(4);
    idx.asFloatBuffer().put(VALUES);
    return Arbitraries.of(
        List.of(
            new Original("a.npy", "", Kind.SIZED, NPY),
            new Original("a.npy.gz", "", Kind.CHECKSUMMED, gzip(NPY)),
            new Original("a-idx2", "", Kind.SIZED, idx.array()),
            new Original("a.csv", "", Kind.TEXT, CSV.getBytes(UTF_8)),
            new Original("wide.csv", "", Kind.TEXT, CSV.replace(',', ';').getBytes(UTF_16)),
            new Original("a.csv.gz", "", Kind.CHECKSUMMED, gzip(CSV.getBytes(UTF_8))),
            new Original(
                "a.svm",
                "",
                Kind.TEXT,
                "1 1:1.5 4:-2\n1\n0 2:3 3:.25\n0 1:4 4:5\n".getBytes(UTF_8)),
            Original.peer("dense.npz", ":x", Kind.CHECKSUMMED),
            Original.peer("csr.npz", "", Kind.CHECKSUMMED),
            Original.peer("csc.npz", "", Kind.CHECKSUMMED),
            Original.peer("coo.npz", "", Kind.CHECKSUMMED),
            Original.peer("bsr.npz", "", Kind.CHECKSUMMED),
            Original.peer("dia.npz", "", Kind.CHECKSUMMED),
            Original.peer("v6.mat", ":s", Kind.SIZED),
            Original.peer("v6.mat", ":t/x", Kind.SIZED),
            Original.peer("v7.mat", ":x", Kind.CHECKSUMMED),
            Original.peer("v7.mat", ":s", Kind.CHECKSUMMED),
            Original.peer("groups.h5", ":g/chunked", Kind.SIZED),
            Original.peer("snappy.parquet", "", Kind.SIZED),
            Original.peer("zstd.parquet", "", Kind.SIZED),
            Original.peer("lists.parquet", "", Kind.SIZED)));
  }

  @Property(tries = 600, seed = "1", shrinking = ShrinkingMode.OFF)
  void truncated(@ForAll("originals") Original original, @ForAll long seed) throws IOException {
    Optional<Matrix> read = read(original, cut(original.bytes, seed));
    if (original.kind != Kind.TEXT) {
      read.ifPresent(DamagedFilesTest::assertRight);
    }
  }

  @Property(tries = 1500, seed = "2", shrinking = ShrinkingMode.OFF)
  void altered(@ForAll("originals") Original original, @ForAll long seed) throws IOException {
    Optional<Matrix> read = read(original, alter(original.bytes, seed));
    if (original.kind == Kind.CHECKSUMMED) {
      read.ifPresent(DamagedFilesTest::assertRight);
    }
  }

  @Property(tries = 2000, seed = "3")
  void npyCodec(@ForAll boolean cut, @ForAll long seed) throws IOException {
    byte[] bytes = cut ? cut(NPY, seed) : alter(NPY, seed);
    try {
      Matrix read = Npy.readMatrix(new ByteArrayInputStream(bytes));
      assertThat(cut).isFalse();
      assertThat(Npy.readInts(new ByteArrayInputStream(bytes)))
          .hasSize(read.rows() * read.columns());
    } catch (InputException e) {
      assertThat(e.getMessage()).doesNotContain("Exception", "null");
    }
  }

  private static byte[] cut(byte[] bytes, long seed) {
    return Arrays.copyOf(bytes, new SplittableRandom(seed).nextInt(bytes.length));
  }

  private static byte[] alter(byte[] bytes, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    byte[] altered = bytes.clone();
    byte[] telling = {0, 1, -1, 127, '9', '"', ',', '\n', '#', (byte) random.nextInt()};
    for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
      altered[random.nextInt(altered.length)] = telling[random.nextInt(telling.length)];
    }
    return altered;
  }

  private static void assertRight(Matrix read) {
    assertThat(read.toDense().array()).isDeepEqualTo(Fixtures.peerMatrix());
  }

  private static Optional<Matrix> read(Original original, byte[] bytes) throws IOException {
    Path file = Files.write(Files.createTempFile("damaged", original.file), bytes);
    try {
      return Optional.of(
          assertTimeoutPreemptively(
              Duration.ofMinutes(1), () -> Datasets.read(file + original.name)));
    } catch (InputException e) {
      assertThat(e.getMessage()).startsWith(file.toString()).doesNotContain("Exception", "\n");
      for (Throwable cause = e; cause != null && !original.isForeign(); cause = cause.getCause()) {
        assertThat(cause)
            .as("our own parsers know what is wrong")
            .isNotInstanceOfAny(
                Error.class,
                IndexOutOfBoundsException.class,
                NullPointerException.class,
                ArithmeticException.class);
      }
      return Optional.empty();
    } finally {
      Files.delete(file);
    }
  }
}
