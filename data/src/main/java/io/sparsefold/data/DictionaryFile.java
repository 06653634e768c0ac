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
    Map<String, List<Long>> shapes = new HashMap<>();
    Map<String, String> naming = new HashMap<>();
    try (FileDataset data = FileDataset.of(List.of(file), options, null, Listener.SILENT)) {
      for (Variable found : data.contents()) {
        shapes.put(found.name(), found.shape());
        if (found.type().matches("text|index")
            && found.shape().isEmpty()
            && data.idColumn().isEmpty()) {
          naming.putIfAbsent(found.type(), found.name());
        }
      }
    }
    Stream<String> offered =
        shapes.keySet().stream().filter(it -> shapes.getOrDefault(it, List.of()).size() == 2);
    List<Matcher> decoders =
        offered
            .filter(it -> spec.name() == null || spec.name().equals(it))
            .map(DECODER::matcher)
            .filter(Matcher::matches)
            .toList();
    if (decoders.size() == 1) {
      return decoder(spec.path() + ":", decoders.get(0), shapes);
    }
    options.idColumn = naming.getOrDefault("text", naming.get("index"));
    try (Dataset data = FileDataset.of(List.of(file), options, null, listener)) {
      Dataset.Batch rows = data.read();
      boolean numbered = rows.ids().stream().allMatch(Labels::isNumber);
      return new DictionaryFile(rows.rows(), numbered ? List.of() : rows.ids(), Optional.empty());
    }
  }

  private static DictionaryFile decoder(String file, Matcher name, Map<String, List<Long>> shapes) {
    List<Long> shape = shapes.getOrDefault(name.group(), List.of());
    Stream<String> biases =
        BIASES.stream().map(it -> name.group(1) + it).filter(shapes::containsKey);
    Optional<float[]> offset = biases.findFirst().map(bias -> flat(Datasets.read(file + bias)));
    int usual = name.group(2).equals("W_dec") ? 1 : 0; // PyTorch has an atom in each column.
    long width = offset.map(values -> (long) values.length).orElse(shape.get(usual));
    int axis = shape.get(usual) == width ? usual : shape.indexOf(width);
    if (axis < 0) {
      throw new InputException(
          file + name.group() + ": its bias has " + width + " values, which fits neither axis");
    }
    try (Dataset atoms = Datasets.builder().transpose(axis == 0).open(file + name.group())) {
      return new DictionaryFile(atoms.read().rows(), List.of(), offset);
    }
  }

  private static float[] flat(Matrix vector) {
    FloatBuffer values = FloatBuffer.allocate(vector.rows() * vector.columns());
    Stream.of(vector.toDense().array()).forEach(values::put);
    return values.array();
  }
}
