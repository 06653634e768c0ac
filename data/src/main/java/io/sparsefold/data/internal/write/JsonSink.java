package io.sparsefold.data.internal.write;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.io.IOException;
import java.util.List;

/**
 * JSON Lines: a record for each row. A code is a map from atom to weight, after the number of
 * atoms, which is how {@code JsonCodesFile} knows it.
 */
final class JsonSink implements Sink {
  private final JsonGenerator json;
  private final Header header;
  private final List<Header.Field> fields;
  private final float[] row;

  JsonSink(Output out, Header header) throws IOException {
    this.header = header;
    json = new JsonFactory().setRootValueSeparator(null).createGenerator(out);
    fields = header.nested();
    row = new float[header.columns()];
  }

  @Override
  public void write(Batch batch) throws IOException {
    SparseMatrix codes = header.isCodes() ? batch.rows().toSparse() : null;
    for (int i = 0; i < batch.size(); i++) {
      json.writeStartObject();
      if (codes != null) {
        writeCode(codes.row(i));
      } else {
        batch.rows().copyRow(i, row);
      }
      for (Header.Field field : fields) {
        json.writePOJOField(field.name(), field.getter().get(batch, i, row));
      }
      json.writeEndObject();
      json.writeRaw('\n');
    }
    json.flush();
  }

  private void writeCode(SparseVector code) throws IOException {
    json.writeNumberField("atoms", code.size());
    json.writeObjectFieldStart("code");
    for (int k = 0; k < code.nonzeros(); k++) {
      json.writeNumberField(header.values().get(code.indices()[k]).name(), code.values()[k]);
    }
    json.writeEndObject();
  }
}
