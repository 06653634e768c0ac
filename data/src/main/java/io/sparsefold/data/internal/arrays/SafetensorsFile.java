package io.sparsefold.data.internal.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Safetensors: the length of a JSON header, the header, and little-endian tensors in row order. */
public final class SafetensorsFile {
  /** The format's own limit. */
  private static final int MAX_HEADER_BYTES = 100_000_000;

  private SafetensorsFile() {}

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return input.head().startsWith("\0\0\0\0{", 4) || input.hasExtension(".safetensors");
  }

  /** Lists its tensors, by name. */
  public static DataFile open(Input input) throws IOException {
    Bytes bytes = input.bytes();

    ByteBuffer prefix = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN);
    bytes.read(0, prefix);
    long length = prefix.getLong(0);
    if (length < 2 || length > MAX_HEADER_BYTES || (double) length > bytes.atMost()) {
      throw damaged();
    }
    ByteBuffer text = ByteBuffer.allocate((int) length);
    bytes.read(8, text);
    List<StoredArray> tensors = new ArrayList<>();
    try {
      JsonObject header = JsonParser.object().from(new String(text.array(), UTF_8));
      header.remove("__metadata__");
      for (String name : new TreeSet<>(header.keySet())) {
        tensors.add(tensor(name, header.getObject(name, new JsonObject()), bytes, 8 + length));
      }
    } catch (JsonParserException e) {
      throw damaged();
    }
    return new ArrayFile(tensors);
  }

  private static StoredArray tensor(String name, JsonObject fields, Bytes bytes, long start)
      throws IOException {
    List<Long> shape = counts(fields.getArray("shape"));
    List<Long> offsets = counts(fields.getArray("data_offsets"));
    String dtype = fields.getString("dtype");
    if (dtype == null || offsets.size() != 2) {
      throw damaged();
    }
    NpyType type = numberType(dtype);
    if (type == null) {
      return OtherArray.unsupported(
          name, dtype, shape, "has a number type that cannot be read; save it as float32");
    }
    HyperslabReader reader =
        new ContiguousHyperslabReader(bytes, start + offsets.get(0), shape, type.bytes(), false);
    DenseArray array = new DenseArray(name, shape, false, type, reader);
    if (array.size() * type.bytes() != (double) (offsets.get(1) - offsets.get(0))) {
      throw damaged();
    }
    return array;
  }

  private static @Nullable NpyType numberType(String dtype) {
    if (dtype.matches("[IU](8|16|32|64)|F(16|32|64)")) {
      int bytes = Integer.parseInt(dtype.substring(1)) / 8;
      return NpyType.parse("<" + dtype.substring(0, 1).toLowerCase(Locale.ROOT) + bytes);
    }
    return switch (dtype) {
      case "BOOL" -> NpyType.parse("|b1");
      case "BF16" -> NpyType.BFLOAT16;
      case "F8_E4M3" -> NpyType.FLOAT8_E4M3;
      case "F8_E5M2" -> NpyType.FLOAT8_E5M2;
      default -> null;
    };
  }

  private static List<Long> counts(@Nullable JsonArray array) {
    if (array == null
        || !array.stream().allMatch(it -> it instanceof Number count && count.longValue() >= 0)) {
      throw damaged();
    }
    return IntStream.range(0, array.size()).mapToObj(array::getLong).toList();
  }

  private static InputException damaged() {
    return new InputException(
        "its safetensors header is damaged or cut short; copy or save it again");
  }
}
