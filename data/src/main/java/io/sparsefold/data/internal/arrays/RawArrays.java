package io.sparsefold.data.internal.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The formats that are no more than their sizes and then their values, in row order. */
public final class RawArrays {
  private static final Map<Character, String> IDX_TYPES =
      Map.of('\10', ">u1", '\11', ">i1", '\13', ">i2", '\14', ">i4", '\15', ">f4", '\16', ">f8");

  private RawArrays() {}

  /** IDX, the format of MNIST: two zero bytes, a type, a rank, the sizes, and big-endian values. */
  public static DataFile idx(Input input) throws IOException {
    NpyType type = NpyType.parse(IDX_TYPES.getOrDefault(input.head().charAt(2), ""));
    int rank = input.head().charAt(3);
    Bytes bytes = input.bytes();
    ByteBuffer sizes = bytes.read(4, ByteBuffer.allocate(4 * rank)).flip();
    List<Long> shape =
        Stream.generate(sizes::getInt).limit(rank).map(Integer::toUnsignedLong).toList();
    return single(
        shape, type, new ContiguousReader(bytes, 4 + 4L * rank, shape, type.bytes(), true));
  }

  /**
   * The fvecs, ivecs and bvecs of nearest-neighbour search, where each vector follows its length as
   * an int32. The extension alone tells the type.
   */
  public static DataFile vecs(Input input) throws IOException {
    NpyType type =
        NpyType.parse(
            input.hasExtension(".fvecs") ? "<f4" : input.hasExtension(".ivecs") ? "<i4" : "|u1");
    long size = Files.size(input.file());
    Bytes bytes = input.bytes();
    int width = bytes.read(0, ByteBuffer.allocate(4).order(type.order())).getInt(0);
    int stride = 4 + width * type.bytes();
    String fault =
        "it does not hold whole %s vectors of length %d, as the first is; it is cut short, its vectors differ in length, or its extension is wrong"
            .formatted(type.name(), width);
    if (width < 1 || width > Limits.WIDTH || size % stride != 0) {
      throw new InputException(fault);
    }
    DenseArray.Reader vectors =
        new ContiguousReader(bytes, 0, List.of(size / stride), stride, true);
    DenseArray.Reader reader =
        (firstAxis, from, count) -> {
          int rows = firstAxis ? count : Math.toIntExact(size / stride);
          int kept = (firstAxis ? width : count) * type.bytes();
          ByteBuffer stored = vectors.read(true, firstAxis ? from : 0, rows).order(type.order());
          ByteBuffer values = ByteBuffer.allocate(rows * kept);
          for (int i = 0; i < rows; i++) {
            if (stored.getInt(i * stride) != width) {
              throw new InputException(fault);
            }
            values.put(
                stored.slice(i * stride + 4 + (firstAxis ? 0 : (int) from * type.bytes()), kept));
          }
          return values.flip();
        };
    return single(List.of(size / stride, (long) width), type, reader);
  }

  private static DataFile single(List<Long> shape, NpyType type, DenseArray.Reader reader) {
    return new ArrayFile(
        List.of(new DenseArray(new Variable("", type.name(), shape), false, type, reader)));
  }

  /** Safetensors: the length of a JSON header, the header, and little-endian tensors. */
  public static DataFile safetensors(Input input) throws IOException {
    Bytes bytes = input.bytes();
    long length = Long.reverseBytes(bytes.read(0, ByteBuffer.allocate(8)).getLong(0));
    bytes.requireSize((double) length);
    byte[] text = bytes.read(8, ByteBuffer.allocate(Math.toIntExact(length))).array();
    List<StoredArray> tensors = new ArrayList<>();
    try {
      JsonObject header = JsonParser.object().from(new String(text, UTF_8));
      header.remove("__metadata__");
      for (String name : new TreeSet<>(header.keySet())) {
        tensors.add(tensor(name, header.getObject(name), bytes, 8 + length));
      }
    } catch (JsonParserException e) {
      throw new IOException("its header is not JSON", e);
    }
    return new ArrayFile(tensors);
  }

  private static StoredArray tensor(String name, JsonObject fields, Bytes bytes, long start)
      throws IOException {
    List<Long> shape =
        fields.getArray("shape").stream().map(it -> ((Number) it).longValue()).toList();
    JsonArray ends = fields.getArray("data_offsets");
    String code = fields.getString("dtype");
    NpyType type =
        switch (code) {
          case "BF16" -> NpyType.BFLOAT16;
          case "F8_E4M3" -> NpyType.FLOAT8_E4M3;
          case "F8_E5M2" -> NpyType.FLOAT8_E5M2;
          default -> null;
        };
    if (code.matches("[IU](8|16|32|64)|F(16|32|64)|BOOL")) {
      int size = code.equals("BOOL") ? 1 : Integer.parseInt(code.substring(1)) / 8;
      type = NpyType.parse("<" + Character.toLowerCase(code.charAt(0)) + size);
    }
    Variable entry = new Variable(name, type == null ? code : type.name(), shape);
    if (type == null) {
      return new StoredArray.Unreadable(
          entry, "has a type that cannot be read; save it as float32");
    }
    DenseArray.Reader reader =
        new ContiguousReader(bytes, start + ends.getLong(0), shape, type.bytes(), false);
    DenseArray array = new DenseArray(entry, false, type, reader);
    if (ends.getLong(0) < 0
        || array.size() * type.bytes() != ends.getDouble(1) - ends.getDouble(0)) {
      throw new IOException("a tensor's shape does not fit its bytes");
    }
    return array;
  }
}
