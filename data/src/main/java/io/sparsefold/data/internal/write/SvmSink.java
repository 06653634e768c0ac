package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import java.io.IOException;
import java.util.Arrays;

/** LIBSVM's text: the label 0, then each nonzero after its index from 1. */
final class SvmSink implements Sink {
  private final Output out;
  private final StringBuilder line = new StringBuilder();

  SvmSink(Output out, Header header) {
    this.out = out;
  }

  @Override
  public void write(Batch batch) throws IOException {
    SparseMatrix sparse = batch.rows().toSparse();
    for (int i = 0; i < sparse.rows(); i++) {
      SparseVector row = sparse.row(i);
      line.setLength(0);
      line.append('0');
      for (int k = 0; k < row.nonzeros(); k++) {
        line.append(' ').append(row.indices()[k] + 1).append(':').append(row.values()[k]);
      }
      if (out.size() == 0 && Arrays.binarySearch(row.indices(), row.size() - 1) < 0) {
        line.append(' ')
            .append(row.size())
            .append(":0"); // It shows readers the width and the base.
      }
      out.write(line.append('\n').toString().getBytes(US_ASCII));
    }
  }
}
