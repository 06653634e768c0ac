package io.sparsefold.data;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.DataSpec;
import io.sparsefold.data.internal.FileDataset;
import io.sparsefold.data.internal.read.ReadOptions;
import java.nio.FloatBuffer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A dictionary that was made elsewhere, with what its file says about it.
 *
 * <pre>{@code
 * DictionaryFile given = DictionaryFile.read("sae.safetensors:W_dec", Listener.LOG);
 * Teacher.Builder teacher = Teacher.builder().dictionary(given.atoms()).atomNames(given.names());
 * given.offset().ifPresent(teacher::offset);
 * }</pre>
 *
 * @param atoms one to a row
 * @param names the atoms' ids or the words of the table's first column of text; or none
 * @param offset the bias that stands beside an autoencoder's decoder
 */
public record DictionaryFile(Matrix atoms, List<String> names, Optional<float[]> offset) {
  private static final Pattern DECODER = Pattern.compile("(.*?)(W_dec|decoder\\.weight)");
  private static final List<String> BIASES = List.of("b_dec", "decoder.bias", "pre_bias", "bias");

  /**
   * Reads {@code FILE[:name]}. An autoencoder's {@code W_dec} or {@code decoder.weight} need not be
   * named, and may be stored either way round: its bias shows which, or else its name.
   */
  public static DictionaryFile read(String file, Listener listener) {
    DataSpec spec = DataSpec.parse(file);
    ReadOptions options = new ReadOptions();
    try (FileDataset data = FileDataset.of(List.of(file), options, null, Listener.SILENT)) {
      List<Variable> contents = data.contents();
      List<Matcher> decoders =
          contents.stream()
              .filter(
                  it ->
                      it.shape().size() == 2
                          && (spec.name() == null || spec.name().equals(it.name())))
              .map(it -> DECODER.matcher(it.name()))
              .filter(Matcher::matches)
              .toList();
      if (decoders.size() == 1) {
        return decoder(spec, decoders.get(0), contents);
      }
      options.idColumn =
          contents.stream()
              .filter(
                  it ->
                      it.shape().isEmpty()
                          && it.type().matches("text|index")
                          && data.idColumn().isEmpty())
              .map(Variable::name)
              .min(
                  Comparator.comparing(
                      name -> !contents.contains(new Variable(name, "text", List.of()))))
              .orElse(null);
    }
    try (Dataset data = FileDataset.of(List.of(file), options, null, listener)) {
      Dataset.Batch rows = data.read();
      boolean numbered = rows.ids().stream().allMatch(Labels::isNumber);
      return new DictionaryFile(rows.rows(), numbered ? List.of() : rows.ids(), Optional.empty());
    }
  }

  private static DictionaryFile decoder(DataSpec spec, Matcher name, List<Variable> contents) {
    Map<String, List<Long>> shapes = new HashMap<>();
    contents.forEach(it -> shapes.put(it.name(), it.shape()));
    List<Long> shape = shapes.getOrDefault(name.group(), List.of());
    Optional<float[]> offset =
        BIASES.stream()
            .map(bias -> name.group(1) + bias)
            .filter(shapes::containsKey)
            .findFirst()
            .map(bias -> flat(Datasets.read(spec.path() + ":" + bias)));
    // PyTorch's linear layers have an atom in each column.
    boolean inColumns = !name.group(2).equals("W_dec");
    long width = offset.map(values -> (long) values.length).orElse(shape.get(inColumns ? 0 : 1));
    if (!shape.contains(width)) {
      throw new InputException(
          "%s: its bias has %d values, which fits neither axis of %s"
              .formatted(spec, width, name.group()));
    }
    try (Dataset atoms =
        Datasets.builder()
            .transpose(inColumns == (shape.get(inColumns ? 0 : 1) == width))
            .open(spec.path() + ":" + name.group())) {
      return new DictionaryFile(atoms.read().rows(), List.of(), offset);
    }
  }

  private static float[] flat(Matrix vector) {
    FloatBuffer values = FloatBuffer.allocate(vector.rows() * vector.columns());
    Stream.of(vector.toDense().array()).forEach(values::put);
    return values.array();
  }
}
