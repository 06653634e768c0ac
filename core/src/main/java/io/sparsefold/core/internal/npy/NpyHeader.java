package io.sparsefold.core.internal.npy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sparsefold.core.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What stands before the values of an npy array. Its messages leave naming the file to callers. */
public record NpyHeader(String descriptor, boolean fortranOrder, long[] shape) {
  private static final byte[] MAGIC = "\u0093NUMPY".getBytes(ISO_8859_1);
  private static final int LONGEST = 1 << 16;

  /** Every header written has this size, so a writer can fill in the row count at the end. */
  private static final int WRITTEN = 128;

  /** The header of an array stored row by row. */
  public static NpyHeader of(NpyType type, long... shape) {
    return new NpyHeader(type.descriptor(), false, shape);
  }

  /** Reads a header, and nothing after it. */
  public static NpyHeader read(InputStream in) throws IOException {
    byte[] start = in.readNBytes(8);
    if (start.length < 8 || !Arrays.equals(start, 0, 6, MAGIC, 0, 6)) {
      throw new InputException("it does not start as an npy array does");
    }
    byte[] size = Arrays.copyOf(in.readNBytes(start[6] == 1 ? 2 : 4), 4);
    int length = ByteBuffer.wrap(size).order(ByteOrder.LITTLE_ENDIAN).getInt();
    byte[] text = in.readNBytes(length > 0 && length <= LONGEST ? length : 0);
    if (text.length != length) {
      throw damaged();
    }
    String fields = new String(text, ISO_8859_1);
    if (fields.matches("(?s).*'descr':\\s*\\[.*")) {
      throw new InputException("it holds records with named fields; save a plain numeric array");
    }
    String sizes = field(fields, "shape", "\\(([\\d,L ]*)\\)");
    // A size beyond a long is the largest one, and is refused as any other absurd claim is.
    Stream<String> words = Stream.of(sizes.split("[,L ]+")).filter(word -> !word.isEmpty());
    long[] shape = words.mapToLong(word -> (long) Double.parseDouble(word)).toArray();
    boolean fortran = field(fields, "fortran_order", "(True|False)").equals("True");
    return new NpyHeader(field(fields, "descr", "'([^']*)'"), fortran, shape);
  }

  /** The number type; refused unless it is a real number. */
  public NpyType type() {
    return NpyType.parse(descriptor);
  }

  /** The number of values that the header claims, as a double because the claim may be absurd. */
  public double values() {
    return Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  /** The header as it is stored. */
  public byte[] bytes() {
    String sizes =
        Arrays.stream(shape).mapToObj(size -> size + ",").collect(Collectors.joining(" "));
    String fields =
        "{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }"
            .formatted(descriptor, fortranOrder ? "True" : "False", sizes);
    String start = "\u0093NUMPY\1\0" + (char) (WRITTEN - 10) + "\0" + fields;
    return (start + " ".repeat(WRITTEN - 1 - start.length()) + "\n").getBytes(ISO_8859_1);
  }

  private static String field(String fields, String name, String value) {
    Matcher matcher = Pattern.compile("'" + name + "':\\s*" + value).matcher(fields);
    if (!matcher.find()) {
      throw damaged();
    }
    return matcher.group(1);
  }

  private static InputException damaged() {
    return new InputException("its npy header is damaged or cut short");
  }
}
