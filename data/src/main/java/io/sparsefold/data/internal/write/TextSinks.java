package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.sparsefold.core.SparseVector;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** The formats that have a line of text for each row. */
final class TextSinks {
  private TextSinks() {}

  /** A header, then every column of each row. NaN is an empty cell. */
  static Sink csv(Output out, Header header) throws IOException {
    List<Header.Field> fields = header.fields();
    out.write(TableWriter.line(fields.stream().map(Header.Field::name).toList()));
    return row -> {
      row.dense();
      StringBuilder line = new StringBuilder();
      for (Header.Field field : fields) {
        Object value = field.value().apply(row);
        line.append(
            value instanceof Float number && number == 0 ? "0," : TableWriter.cell(value) + ",");
      }
      line.setCharAt(line.length() - 1, '\n');
      out.write(line.toString().getBytes(UTF_8));
    };
  }

  /** LIBSVM: the label 0, then each nonzero after its index from 1. */
  static Sink svm(Output out) {
    return row -> {
      SparseVector code = row.sparse();
      StringBuilder line = new StringBuilder("0");
      for (int k = 0; k < code.nonzeros(); k++) {
        line.append(' ').append(code.indices()[k] + 1).append(':').append(code.values()[k]);
      }
      if (out.size() == 0 && Arrays.binarySearch(code.indices(), code.size() - 1) < 0) {
        line.append(" " + code.size() + ":0"); // It shows readers the width and the base.
      }
      out.write(line.append('\n').toString().getBytes(US_ASCII));
    };
  }

  /** JSON Lines. A code is a map from atom to weight, after the number of atoms. */
  static Sink jsonl(Output out, Header header) throws IOException {
    JsonGenerator json = new JsonFactory().setRootValueSeparator(null).createGenerator(out);
    json.disable(JsonGenerator.Feature.FLUSH_PASSED_TO_STREAM);
    List<Header.Field> fields = header.nested();
    return row -> {
      json.writeStartObject();
      if (header.isCodes()) {
        SparseVector code = row.sparse();
        json.writeNumberField("atoms", code.size());
        json.writeObjectFieldStart("code");
        for (int k = 0; k < code.nonzeros(); k++) {
          json.writeNumberField(header.values().get(code.indices()[k]).name(), code.values()[k]);
        }
        json.writeEndObject();
      } else {
        row.dense();
      }
      for (Header.Field field : fields) {
        json.writePOJOField(field.name(), field.value().apply(row));
      }
      json.writeEndObject();
      json.writeRaw('\n');
      json.flush();
    };
  }
}
