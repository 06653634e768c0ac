package io.sparsefold.data.internal.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.zip.InflaterInputStream;
import org.apache.commons.io.IOUtils;

/**
 * MATLAB v5, v6 and v7. This class only finds where each variable's values lie, and they are then
 * read like those of any array. The MAT File Library would hold a variable whole, allocate whatever
 * a damaged tag claims, and make JDK 25 warn of its use of Unsafe.
 */
public final class MatFile implements Closeable {
  private static final int HEADER = 128;
  private static final int STRUCT = 2;
  private static final int SPARSE = 5;
  private static final int LAST_NUMERIC = 15;
  private static final int OPAQUE = 17;
  private static final int COMPLEX_FLAG = 0x800;
  private static final int LOGICAL_FLAG = 0x200;
  private static final int MAX_DEPTH = 16;
  private static final Map<Integer, String> OTHERS = Map.of(1, "cell", STRUCT, "struct", 4, "char");

  private final Path file;
  private final ByteOrder order;
  private final Bytes plain;
  private final List<Bytes> opened = new ArrayList<>();
  private final List<StoredArray> arrays = new ArrayList<>();

  /**
   * Where a variable lies.
   *
   * @param readers gives a reader of its own to each run of values
   * @param end where those bytes end, if they are the variable's alone
   */
  private record Location(Supplier<Bytes> readers, long end) {}

  private MatFile(Input input) throws IOException {
    file = input.file();
    order =
        input.head().startsWith("IM", HEADER - 2) ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    plain = Bytes.of(file);
  }

  /** Whether the file is of this format, unless it is HDF5, as v7.3 is. */
  public static boolean recognises(Input input) {
    return hasHeader(input) || input.hasExtension(".mat");
  }

  private static boolean hasHeader(Input input) {
    return input.head().startsWith("\0\1IM", HEADER - 4)
        || input.head().startsWith("\1\0MI", HEADER - 4);
  }

  /** Lists its variables. The fields of a single struct count too, as {@code struct/field}. */
  public static DataFile open(Input input) throws IOException {
    if (!hasHeader(input)) {
      if (input.head().startsWith("MATLAB")) {
        throw new EOFException();
      }
      throw new InputException(
          "it is a MATLAB v4 file, or no MATLAB file at all; save it again with save -v7");
    }
    MatFile opened = new MatFile(input);
    return ArrayFile.of(opened, opened::variables);
  }

  private List<StoredArray> variables() throws IOException {
    long size = Files.size(file);
    for (long at = HEADER; at < size; ) {
      MatElement element = MatElement.at(plain, order, at);
      if (element.start() + element.size() > size) {
        throw new EOFException();
      }
      if (element.type() == MatElement.COMPRESSED) {
        try (Bytes listing = inflated(element)) {
          MatElement matrix = MatElement.at(listing, order, 0);
          add("", matrix, new Location(() -> closedLater(inflated(element)), matrix.end()), 0);
        }
      } else {
        add("", element, new Location(() -> plain, ContiguousHyperslabReader.ANYWHERE), 0);
      }
      at = element.end();
    }
    return arrays;
  }

  private Bytes inflated(MatElement element) {
    return Bytes.unpacking(
        () -> {
          InputStream in = IOUtils.buffer(Files.newInputStream(file), 1 << 16);
          in.skipNBytes(element.start());
          return new InflaterInputStream(in);
        },
        element.size());
  }

  private Bytes closedLater(Bytes bytes) {
    opened.add(bytes);
    return bytes;
  }

  private void add(String field, MatElement matrix, Location location, int depth)
      throws IOException {
    if (matrix.type() != MatElement.MATRIX) {
      throw MatElement.damaged();
    }
    if (matrix.size() == 0) {
      return;
    }
    MatElement flagged = matrix.first();
    int flags = flagged.content(4).getInt();
    int kind = flags & 0xff;
    MatElement sized = flagged.next();
    if (kind == OPAQUE) {
      arrays.add(new OtherArray(field + text(sized.content(0)), "object", List.of()));
      return;
    }
    List<Long> shape = new ArrayList<>();
    for (ByteBuffer sizes = sized.content(8); sizes.remaining() >= 4; ) {
      shape.add(Integer.toUnsignedLong(sizes.getInt()));
    }
    MatElement named = sized.next();
    String name = field + text(named.content(0));
    if (name.isEmpty()) {
      return; // MATLAB's own store for the objects in the file.
    }
    if (kind == STRUCT && shape.equals(List.of(1L, 1L)) && depth < MAX_DEPTH) {
      addFields(name, named.next(), location, depth);
    } else if (kind < SPARSE || kind > LAST_NUMERIC) {
      arrays.add(new OtherArray(name, OTHERS.getOrDefault(kind, "object"), shape));
    } else if ((flags & COMPLEX_FLAG) != 0) {
      arrays.add(new OtherArray(name, "complex", shape));
    } else if (kind == SPARSE) {
      arrays.add(sparse(name, shape, named.next(), (flags & LOGICAL_FLAG) != 0, location));
    } else {
      MatElement values = named.next();
      DenseArray array = dense(name, shape, values, values.numbers(), location);
      if (array.size() * array.type().bytes() != (double) values.size()) {
        throw MatElement.damaged();
      }
      arrays.add(array);
    }
  }

  private void addFields(String struct, MatElement first, Location location, int depth)
      throws IOException {
    int length = first.content(4).getInt();
    MatElement element = first.next();
    ByteBuffer names = element.content(0);
    for (int at = 0; length > 0 && length <= names.limit() - at; at += length) {
      element = element.next();
      add(struct + "/" + text(names.slice(at, length)), element, location, depth + 1);
    }
  }

  private StoredArray sparse(
      String name, List<Long> shape, MatElement indices, boolean logical, Location location)
      throws IOException {
    MatElement starts = indices.next();
    MatElement values = starts.next();
    // Some versions tag the single bytes of a logical matrix as doubles.
    boolean bytewise = logical && values.size() <= indices.size() / 4;
    return new CompressedArray(
        name,
        shape.get(0),
        shape.get(1),
        false,
        vector(name, starts, starts.numbers(), location),
        vector(name, indices, indices.numbers(), location),
        vector(name, values, bytewise ? NpyType.parse("|u1") : values.numbers(), location));
  }

  private DenseArray vector(String name, MatElement values, NpyType type, Location location)
      throws IOException {
    return dense(name, List.of(values.size() / type.bytes()), values, type, location);
  }

  private DenseArray dense(
      String name, List<Long> shape, MatElement values, NpyType type, Location location)
      throws IOException {
    List<Long> stored = DenseArray.reversed(shape);
    HyperslabReader reader =
        new ContiguousHyperslabReader(
            location.readers.get(), values.start(), stored, type.bytes(), location.end);
    return new DenseArray(name, shape, true, type, reader);
  }

  private static String text(ByteBuffer bytes) {
    return UTF_8.decode(bytes).toString().replaceFirst("(?s)\0.*", "");
  }

  @Override
  public void close() throws IOException {
    for (Bytes bytes : opened) {
      bytes.close();
    }
    plain.close();
  }
}
