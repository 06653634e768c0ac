package io.sparsefold.models.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.InputException;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.preprocessing.CenterColumns;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.models.internal.preprocessing.Ignore;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.Project;
import io.sparsefold.models.internal.preprocessing.ScaleColumns;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.testkit.Synthetic;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelFileTest {
  private static final Model MODEL = model();
  private static final float[] ROW = {1, 2, 3, 4, 5};

  @TempDir Path folder;

  @Test
  void everyPartSurvivesSavingAndLoading() throws IOException {
    Model loaded = load(bytes(MODEL));
    assertThat(bytes(loaded)).isEqualTo(bytes(MODEL));
    assertThat(loaded.columns()).containsExactly("a", "é", "\"c\"", "d", "e");
    assertThat(loaded.problem()).isEqualTo(MODEL.problem());
    assertThat(loaded.provenance()).isEqualTo(MODEL.provenance());
    assertThat(loaded.reference()).isEqualTo(MODEL.reference());
    assertThat(loaded.network()).isEqualTo(MODEL.network());
    assertThat(loaded.encoder().encode(ROW)).isEqualTo(MODEL.encoder().encode(ROW));
  }

  @Test
  void aNewerFormatIsRefusedWithBothNumbers() throws IOException {
    byte[] newer = editManifest("\"format\":3", "\"format\":7");
    assertThatThrownBy(() -> load(newer))
        .hasMessageContainingAll("model.sfm", "format 7", "format 3");
  }

  @Test
  void anEmptyAMissingAndAnInconsistentFileAreNamed() throws IOException {
    assertThatThrownBy(() -> load(new byte[0])).hasMessageContainingAll("model.sfm", "empty");
    assertThatThrownBy(() -> Model.load(folder.resolve("gone.sfm")))
        .hasMessageContaining("gone.sfm: no such file");
    byte[] deeper = editManifest("\"layers\":2", "\"layers\":3");
    assertThatThrownBy(() -> load(deeper)).hasMessageContaining("theta must be 3 x 6");
    byte[] nested = editManifest("\"format\":3", "\"x\":" + "[".repeat(200_000));
    assertThatThrownBy(() -> load(nested)).isInstanceOf(InputException.class);
  }

  @Test
  void aTruncatedOrAlteredFileGivesTheSameModelOrAClearError() throws IOException {
    byte[] whole = bytes(MODEL);
    Random random = new Random(1);
    for (int trial = 0; trial < 400; trial++) {
      byte[] damaged = damage(whole, random);
      try {
        assertThat(bytes(load(damaged))).isEqualTo(whole);
      } catch (InputException e) {
        assertThat(e.getMessage()).contains("model.sfm");
      }
    }
  }

  /** Here the zip and its checksums are sound, so the damage reaches the parsers. */
  @Test
  void anAlteredEntryGivesAModelThatRunsOrAClearError() throws IOException {
    Random random = new Random(2);
    int refused = 0;
    for (int trial = 0; trial < 400; trial++) {
      byte[] damaged =
          rezip(
              (name, content) ->
                  random.nextInt(name.endsWith("json") ? 2 : 16) == 0
                      ? damage(content, random)
                      : content);
      try {
        assertThat(load(damaged).encoder().encode(ROW).size()).isEqualTo(6);
      } catch (InputException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(80, 380);
  }

  private static byte[] damage(byte[] whole, Random random) {
    if (random.nextInt(4) == 0) {
      return Arrays.copyOf(whole, random.nextInt(whole.length));
    }
    byte[] altered = whole.clone();
    altered[random.nextInt(altered.length)] =
        (byte) (random.nextBoolean() ? random.nextInt(256) : '0' + random.nextInt(10));
    return altered;
  }

  private static byte[] editManifest(String from, String to) throws IOException {
    return rezip(
        (name, content) ->
            name.equals("manifest.json")
                ? new String(content, UTF_8).replace(from, to).getBytes(UTF_8)
                : content);
  }

  private static byte[] rezip(BiFunction<String, byte[], byte[]> change) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(bytes(MODEL)));
        ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
        out.putNextEntry(new ZipEntry(entry.getName()));
        out.write(change.apply(entry.getName(), in.readAllBytes()));
      }
    }
    return bytes.toByteArray();
  }

  private Model load(byte[] bytes) throws IOException {
    return ModelReader.read(Files.write(folder.resolve("model.sfm"), bytes));
  }

  private static byte[] bytes(Model model) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ModelWriter.write(model, out, true);
    return out.toByteArray();
  }

  private static Model model() {
    Preprocessing steps =
        new Preprocessing(
            5,
            List.of(
                new Ignore(new int[] {1}),
                new CenterRow(),
                new CenterColumns(new float[] {1, 0, -1, 2}),
                new ScaleColumns(new float[] {1, 2, 3, 4}),
                new Project(Synthetic.unit(3, 4, 1)),
                new UnitLength()));
    Model teacher =
        new Model(
                Problem.of(Method.SRSC, 0.1, 0.5),
                List.of("a", "é", "\"c\"", "d", "e"),
                steps,
                Synthetic.unit(6, 3, 2),
                new Provenance(
                    "00ff",
                    5,
                    Long.MIN_VALUE,
                    "test",
                    Map.of("sample", 7, "lambda", 1.0, "ignore", List.of(1, 2))))
            .withReference(
                new ReferenceSet(Synthetic.unit(5, 3, 3), Synthetic.unit(5, 6, 4).toSparse()));
    NetworkSpec spec = NetworkSpec.of(teacher, EncoderKind.FOLD, 2, GraphMode.REFERENCE);
    Weights weights = new Weights(spec, Synthetic.gaussian(1, spec.size(), 5).row(0));
    return teacher.withNetwork(
        new EncoderParameters(
            EncoderKind.FOLD,
            2,
            GraphMode.REFERENCE,
            weights.matrices(),
            List.of(new EncoderInfo.Epoch(0.5, 0.25)),
            null,
            ErrorDistribution.UNKNOWN,
            null,
            Map.of(),
            null));
  }
}
