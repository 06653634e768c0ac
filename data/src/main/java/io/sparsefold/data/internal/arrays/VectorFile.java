package io.sparsefold.data.internal.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.Selection;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Little-endian vectors that each follow a prefix. In the fvecs, ivecs and bvecs files of
 * nearest-neighbour search, whose extension alone tells the type, it is their length as an int32.
 * In word2vec's binary form, after a line with the sizes, it is a word and a space.
 */
public final class VectorFile implements DataFile {
  private static final Map<String, String> TYPES =
      Map.of(".fvecs", "<f4", ".ivecs", "<i4", ".bvecs", "|u1");
  private static final int MAX_WORD_BYTES = 1 << 12;

  /** The sizes, and then no numbers as text. */
  private static final Pattern SIZES =
      Pattern.compile("(\\d{1,18}) (\\d{1,9}) ?\n(?![^ \t\r\n]+([ \t][-+.\\deE]+){2})");

  /** Bytes that no text has, but that a few float32 values are all but sure to have. */
  private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x08\\x0e-\\x19\\x1c-\\x1f]");

  private final Input input;
  private final boolean words;
  private final NpyType type;
  private final long rows;
  private final int width;

  /** Finds the sizes. */
  public VectorFile(Input input) throws IOException {
    this.input = input;
    Matcher sizes = SIZES.matcher(input.head());
    words = !isVecs(input) && sizes.lookingAt();
    type =
        NpyType.parse(
            TYPES.keySet().stream()
                .filter(input::hasExtension)
                .map(TYPES::get)
                .findAny()
                .orElse("<f4"));
    if (words) {
      rows = Long.parseLong(sizes.group(1));
      width = RowSet.requireWidth(Integer.parseInt(sizes.group(2)));
      return;
    }
    width =
        ByteBuffer.wrap(Arrays.copyOf(input.head().getBytes(ISO_8859_1), 4))
            .order(type.order())
            .getInt();
    long size = Files.size(input.file());
    long stride = 4 + (long) width * type.bytes();
    if (width < 1 || width > Limits.WIDTH || size % stride != 0) {
      throw new InputException(
          "its %d bytes are not whole %s vectors of length %d, as the first is; it is cut short, its vectors differ in length, or its extension is wrong"
              .formatted(size, type.name(), width));
    }
    rows = size / stride;
  }

  /** Whether the file is fvecs, ivecs or bvecs. */
  public static boolean isVecs(Input input) {
    return TYPES.keySet().stream().anyMatch(input::hasExtension);
  }

  /** Whether the file is word2vec's binary form. */
  public static boolean isWord2vec(Input input) {
    return SIZES.matcher(input.head()).lookingAt() && CONTROL.matcher(input.head()).find();
  }

  @Override
  public List<Variable> contents(ReadOptions options) {
    return List.of(new Variable("", type.name(), List.of(rows, (long) width)));
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) {
    if (name != null
        || (options.idColumn != null && !(words && options.idColumn.matches("word|1")))) {
      throw new InputException("it holds one matrix, with no named columns; leave out the name");
    }
    List<Column> features =
        IntStream.rangeClosed(1, words ? width : 0)
            .mapToObj(j -> new Column("", j, Column.Kind.NUMBER))
            .toList();
    return new RowSet(
        rows,
        width,
        false,
        words ? new Selection(features, new Column("word", 0, Column.Kind.TEXT)) : null,
        this::read);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    if (!words && (width > 1 || name != null)) {
      throw new InputException(
          "it holds no labels; give them as vectors of length 1 in another file");
    }
    return rows(null, options).ids();
  }

  private void read(RowSink sink) throws IOException {
    try (DataInputStream in = new DataInputStream(IOUtils.buffer(input.stream(), 1 << 16))) {
      in.skipNBytes(words ? input.head().indexOf('\n') + 1 : 0);
      ByteBuffer bytes = ByteBuffer.allocate(width * type.bytes()).order(type.order());
      while (sink.count() < rows) {
        String word = words ? word(in) : "";
        int length = words ? width : Integer.reverseBytes(in.readInt());
        if (length != width) {
          throw new InputException(
              "vector %d has length %d, but the first has %d; give all the same length"
                  .formatted(sink.count() + 1, length, width));
        }
        in.readFully(bytes.array());
        sink.describe(
            words || width > 1 ? word : MessageText.label(type.next(bytes.clear())), List.of());
        sink.add(type, bytes.clear());
      }
      if (!new String(in.readNBytes(MAX_WORD_BYTES), UTF_8).isBlank()) {
        throw new InputException(
            "more follows the %d vectors that its first line states; save it again"
                .formatted(rows));
      }
    }
  }

  private static String word(DataInputStream in) throws IOException {
    ByteArrayOutputStream word = new ByteArrayOutputStream();
    for (int next = in.readUnsignedByte(); next != ' '; next = in.readUnsignedByte()) {
      if (word.size() == MAX_WORD_BYTES) {
        throw new IOException("a word has no end");
      } else if (next != '\n' || word.size() > 0) {
        word.write(next);
      }
    }
    return word.toString(UTF_8);
  }
}
