package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.Matrix;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A header, then every value of each row, after its id if it has one. NaN is an empty cell. */
final class CsvSink implements Sink {

  private final Output out;
  private final boolean identified;
  private final float[] row;
  private final boolean[] counts;
  private final StringBuilder line = new StringBuilder();

  CsvSink(Output out, Header header, Path target) throws IOException {
    this.out = out;
    identified = header.idName() != null;
    row = new float[header.columns()];
    counts = new boolean[row.length];
    header.counts().forEach(column -> counts[column] = true);
    List<String> names = new ArrayList<>(header.names());
    if (header.idName() != null) {
      names.add(0, header.idName());
    }
    out.put(TableWriter.line(names).getBytes(UTF_8));
  }

  @Override
  public void write(Matrix rows, List<String> ids) throws IOException {
    for (int i = 0; i < rows.rows(); i++) {
      line.setLength(0);
      if (identified) {
        line.append(TableWriter.cell(ids.get(i))).append(',');
      }
      rows.copyRow(i, row);
      for (int j = 0; j < row.length; j++) {
        float value = row[j];
        if (value == 0 || counts[j]) {
          line.append((int) value);
        } else if (!Float.isNaN(value)) {
          line.append(value);
        }
        line.append(',');
      }
      line.setCharAt(line.length() - 1, '\n');
      out.put(line.toString().getBytes(UTF_8));
    }
  }

  @Override
  public void finish() {}
}
