package io.sparsefold.data.internal.read;

import io.sparsefold.data.DataProfile.Variable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An open file of some format. Its messages leave naming the file to {@link Input#guard}. */
public interface DataFile {
  /** Its arrays or columns. */
  List<Variable> contents(ReadOptions options) throws IOException;

  /**
   * The named array or column; without a name, the one obvious matrix.
   *
   * @param options whose labels, if any, name a column of this file
   */
  RowSet rows(@Nullable String name, ReadOptions options) throws IOException;

  /** The named labels as text, one for each row; without a name, the obvious ones. */
  List<String> labels(@Nullable String name, ReadOptions options) throws IOException;

  /** The options for a whole set of files, with what this one shows about them all. */
  default ReadOptions share(ReadOptions options) {
    return options;
  }
}
