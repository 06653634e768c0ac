package io.sparsefold.data.internal.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import io.sparsefold.data.internal.tables.Tables;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The binary form of word2vec: a line with the numbers of rows and columns, then for each row a
 * word, a space, little-endian float32 values and perhaps a line feed.
 */
public final class Word2vecBinaryFile implements DataFile {
  private static final int MAX_WORD_BYTES = 1 << 12;
  private static final Pattern HEADER = Pattern.compile("(\\d{1,18}) (\\d{1,9}) ?\n");

  /** Bytes that no text has, but that a few float32 values are all but sure to have. */
  private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x08\\x0e-\\x19\\x1c-\\x1f]");

  private final Input input;
  private final long rows;
  private final int width;
  private final int start;

  /** Reads its first line. */
  public Word2vecBinaryFile(Input input) throws IOException {
    Matcher header = HEADER.matcher(input.head());
    if (!header.lookingAt()) {
      throw new IOException("its first line does not give its size");
    }
    this.input = input;
    rows = Long.parseLong(header.group(1));
    width = RowSet.requireWidth(Integer.parseInt(header.group(2)));
    start = header.end();
  }

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return HEADER.matcher(input.head()).lookingAt() && CONTROL.matcher(input.head()).find();
  }

  @Override
  public List<Entry> contents(ReadOptions options) {
    return List.of(new Entry("", "float32", List.of(rows, (long) width)));
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    if (name != null) {
      throw new InputException("it holds one matrix, so leave out :" + name);
    }
    List<Column> features =
        IntStream.rangeClosed(1, width)
            .mapToObj(j -> new Column("", j, Column.Kind.NUMBER))
            .toList();
    Selection table = new Selection(features, new Column("word", 0, Column.Kind.TEXT));
    return Tables.oriented(
        new RowSet(rows, width, RowSet.Storage.DENSE, table, List.of(), VectorCursor::new),
        options);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    return Tables.ids(VectorCursor::new);
  }

  private final class VectorCursor implements Cursor {
    private final DataInputStream in;
    private long done;

    VectorCursor() throws IOException {
      in = new DataInputStream(new BufferedInputStream(input.stream(), 1 << 16));
      in.skipNBytes(start);
    }

    @Override
    public @Nullable Batch next() throws IOException {
      int count = (int) Math.min(Cursor.rowsFor(width), rows - done);
      if (count == 0) {
        if (!new String(in.readNBytes(MAX_WORD_BYTES), UTF_8).isBlank()) {
          throw new InputException(
              "more follows the %d vectors that its first line states; save it again"
                  .formatted(rows));
        }
        return null;
      }
      float[][] values = new float[count][width];
      List<String> words = new ArrayList<>();
      ByteBuffer bytes = ByteBuffer.allocate(4 * width).order(ByteOrder.LITTLE_ENDIAN);
      for (float[] row : values) {
        words.add(word());
        in.readFully(bytes.array());
        bytes.asFloatBuffer().get(row);
      }
      done += count;
      return new Batch(DenseMatrix.of(values, width), words);
    }

    private String word() throws IOException {
      ByteArrayOutputStream word = new ByteArrayOutputStream();
      for (int next = in.readUnsignedByte(); next != ' '; next = in.readUnsignedByte()) {
        if (word.size() == MAX_WORD_BYTES) {
          throw new IOException("a word has no end");
        }
        if (next != '\n' || word.size() > 0) {
          word.write(next);
        }
      }
      return word.toString(UTF_8);
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
