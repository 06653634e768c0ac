package io.sparsefold.data.internal.tables;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Column.Kind;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.StoredVector;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** The binary form of word2vec: a line with the sizes, then each word, a space and its float32. */
public final class Word2vecFile extends TableFile {
  private static final int MAX_WORD_BYTES = 1 << 12;
  private final int width;

  /** Reads the sizes. */
  public Word2vecFile(Input input) {
    super(input);
    String[] sizes = input.head().split("\\s", 3);
    stated = Long.parseLong(sizes[0]);
    width = RowSet.requireWidth(Integer.parseInt(sizes[1]));
    ownIds = "word";
  }

  @Override
  protected Schema schema(ReadOptions options, boolean onlyLabels) {
    List<Column> columns =
        List.of(new Column("word", 0, Kind.TEXT), new Column("vector", 1, Kind.LIST));
    return new Schema(columns, List.of(), all -> records(), false, '.');
  }

  private Stream<TableRecord> records() throws IOException {
    DataInputStream in = new DataInputStream(IOUtils.buffer(input.stream(), 1 << 16));
    in.skipNBytes(input.head().indexOf('\n') + 1);
    long[] line = {1};
    return TableRecord.stream(() -> next(in, ++line[0]), in);
  }

  private @Nullable TableRecord next(DataInputStream in, long line) throws IOException {
    ByteArrayOutputStream word = new ByteArrayOutputStream();
    for (int next = in.read(); next != ' '; next = in.read()) {
      if (next < 0 && word.size() == 0) {
        return null;
      } else if (next < 0 || word.size() == MAX_WORD_BYTES) {
        throw new IOException("a word has no end");
      } else if (next != '\n' || word.size() > 0) {
        word.write(next);
      }
    }
    ByteBuffer bytes = ByteBuffer.wrap(IOUtils.toByteArray(in, 4 * width)).order(LITTLE_ENDIAN);
    double[] values = new double[width];
    Arrays.setAll(values, j -> bytes.getFloat());
    StoredVector vector = new StoredVector(width, null, values);
    return new TableRecord(line, List.of(word.toString(UTF_8), ""), false, column -> vector);
  }
}
