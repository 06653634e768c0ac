package io.sparsefold.data.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.arrays.Hdf5File;
import io.sparsefold.data.internal.arrays.IdxFile;
import io.sparsefold.data.internal.arrays.JsonCodesFile;
import io.sparsefold.data.internal.arrays.MatFile;
import io.sparsefold.data.internal.arrays.NpyFile;
import io.sparsefold.data.internal.arrays.NpzFile;
import io.sparsefold.data.internal.arrays.SafetensorsFile;
import io.sparsefold.data.internal.arrays.VectorFile;
import io.sparsefold.data.internal.images.ImageFiles;
import io.sparsefold.data.internal.parquet.ParquetFile;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.tables.JsonFile;
import io.sparsefold.data.internal.tables.LibsvmFile;
import io.sparsefold.data.internal.tables.MatrixMarketFile;
import io.sparsefold.data.internal.tables.TextFile;
import io.sparsefold.data.internal.tables.WordVectorFile;
import io.sparsefold.data.internal.tables.XlsxFile;
import java.util.List;
import java.util.function.Predicate;
import org.apache.commons.io.function.IOFunction;

/** The formats that can be read. A file has the first that recognises its content. */
final class Formats {
  private static final List<Format> ALL =
      List.of(
          new Format("Parquet", ParquetFile::recognises, ParquetFile::new),
          new Format("images", ImageFiles::recognises, ImageFiles::open),
          new Format("npy", NpyFile::recognises, NpyFile::open),
          new Format("xlsx", XlsxFile::recognises, XlsxFile::new),
          new Format("npz", NpzFile::recognises, NpzFile::open),
          new Format("vecs", VectorFile::isVecs, VectorFile::new),
          new Format("safetensors", SafetensorsFile::recognises, SafetensorsFile::open),
          new Format("word2vec binary", VectorFile::isWord2vec, VectorFile::new),
          new Format("HDF5", Hdf5File::recognises, Hdf5File::open),
          new Format("MATLAB", MatFile::recognises, MatFile::open),
          new Format("IDX", IdxFile::recognises, IdxFile::open),
          new Format("unknown", Formats::isBinary, Formats::refuse),
          new Format("Matrix Market", MatrixMarketFile::recognises, MatrixMarketFile::new),
          new Format("JSON Lines of codes", JsonCodesFile::recognises, JsonCodesFile::new),
          new Format("JSON", JsonFile::recognises, JsonFile::new),
          new Format("LIBSVM", LibsvmFile::recognises, LibsvmFile::new),
          new Format("word vectors", WordVectorFile::recognises, WordVectorFile::new),
          new Format("text", input -> true, TextFile::new));

  record Format(String name, Predicate<Input> recognises, IOFunction<Input, DataFile> opener) {}

  private Formats() {}

  static Format of(Input input) {
    return ALL.stream().filter(format -> format.recognises.test(input)).findFirst().orElseThrow();
  }

  /** Text has hardly any control bytes, unless it is UTF-16, which is told by its mark or zeros. */
  private static boolean isBinary(Input input) {
    String head = input.head();
    return head.chars().filter(c -> c < '\t').count() > Math.max(2, head.length() / 200)
        && !head.matches("(?s)(\u00ff\u00fe|\u00fe\u00ff|\0?([^\0]\0){4}).*");
  }

  private static DataFile refuse(Input input) {
    throw new InputException(
        input.head().startsWith("\u00d0\u00cf\u0011\u00e0")
            ? "it is an old or encrypted Office file; save it as xlsx or CSV"
            : "its format is unknown; unpack it if it is packed other than by gzip, or use CSV, xlsx, JSON Lines, npy, npz, MAT, HDF5, Parquet, or another of the formats that the manual lists");
  }
}
