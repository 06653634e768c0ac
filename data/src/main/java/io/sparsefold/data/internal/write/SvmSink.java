package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** LIBSVM's text: the label 0, then each nonzero after its index from 1. */
final class SvmSink implements Sink {
  private final Output out;
  private final StringBuilder line = new StringBuilder();

  SvmSink(Output out, Header header, Path target) {
    this.out = out;
  }

  @Override
  public void write(Matrix rows, List<String> ids) throws IOException {
    SparseMatrix sparse = rows.toSparse();
    for (int i = 0; i < sparse.rows(); i++) {
      SparseVector row = sparse.row(i);
      line.setLength(0);
      line.append('0');
      for (int k = 0; k < row.nonzeros(); k++) {
        line.append(' ').append(row.indices()[k] + 1).append(':').append(row.values()[k]);
      }
      out.put(line.append('\n').toString().getBytes(US_ASCII));
    }
  }

  @Override
  public void finish() {}
}
