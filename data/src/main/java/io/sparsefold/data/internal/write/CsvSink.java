package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.Dataset.Batch;
import java.io.IOException;
import java.util.List;

/** A header, then every column of each row. NaN is an empty cell. */
final class CsvSink implements Sink {
  private final Output out;
  private final List<Header.Field> fields;
  private final float[] row;
  private final StringBuilder line = new StringBuilder();

  CsvSink(Output out, Header header) throws IOException {
    this.out = out;
    fields = header.fields();
    row = new float[header.columns()];
    out.write(TableWriter.line(fields.stream().map(Header.Field::name).toList()).getBytes(UTF_8));
  }

  @Override
  public void write(Batch batch) throws IOException {
    for (int i = 0; i < batch.size(); i++) {
      line.setLength(0);
      batch.rows().copyRow(i, row);
      for (Header.Field field : fields) {
        Object value = field.getter().get(batch, i, row);
        line.append(value instanceof Float number && number == 0 ? "0" : TableWriter.cell(value))
            .append(',');
      }
      line.setCharAt(line.length() - 1, '\n');
      out.write(line.toString().getBytes(UTF_8));
    }
  }
}
