package io.sparsefold.data.internal.arrays;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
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
    return ArrayFile.of(bytes, () -> tensors(bytes));
  }

  private static List<StoredArray> tensors(Bytes bytes) throws IOException {
    ByteBuffer prefix = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN);
    bytes.read(0, prefix);
    long length = prefix.getLong(0);
    if (length < 2 || length > MAX_HEADER_BYTES || (double) length > bytes.atMost()) {
      throw damaged();
    }
    ByteBuffer text = ByteBuffer.allocate((int) length);
    bytes.read(8, text);
    List<StoredArray> tensors = new ArrayList<>();
    try (JsonParser header = new JsonFactory().createParser(text.array())) {
      header.nextToken();
      for (String name = header.nextFieldName(); name != null; name = header.nextFieldName()) {
        header.nextToken();
        if (name.equals("__metadata__")) {
          header.skipChildren();
        } else {
          tensors.add(tensor(name, header, bytes, 8 + length));
        }
      }
    } catch (JsonProcessingException e) {
      throw damaged();
    }
    tensors.sort(Comparator.comparing(tensor -> tensor.entry().name()));
    return tensors;
  }

  private static StoredArray tensor(String name, JsonParser fields, Bytes bytes, long start)
      throws IOException {
    List<Long> shape = null;
    List<Long> offsets = List.of();
    String dtype = null;
    for (String key = fields.nextFieldName(); key != null; key = fields.nextFieldName()) {
      fields.nextToken();
      switch (key) {
        case "shape" -> shape = counts(fields);
        case "data_offsets" -> offsets = counts(fields);
        case "dtype" -> dtype = fields.getText();
        default -> fields.skipChildren();
      }
    }
    if (dtype == null || shape == null || offsets.size() != 2) {
      throw damaged();
    }
    NpyType type = numberType(dtype);
    if (type == null) {
      return new UnsupportedArray(
          name, dtype, shape, "has a number type that cannot be read; save it as float32");
    }
    HyperslabReader reader =
        new ContiguousHyperslabReader(
            bytes, start + offsets.get(0), shape, type.bytes(), ContiguousHyperslabReader.ANYWHERE);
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

  private static List<Long> counts(JsonParser array) throws IOException {
    List<Long> counts = new ArrayList<>();
    while (array.nextToken() != JsonToken.END_ARRAY) {
      if (array.getLongValue() < 0) {
        throw damaged();
      }
      counts.add(array.getLongValue());
    }
    return counts;
  }

  private static InputException damaged() {
    return new InputException(
        "its safetensors header is damaged or cut short; copy or save it again");
  }
}
