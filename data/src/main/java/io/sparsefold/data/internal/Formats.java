package io.sparsefold.data.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.arrays.Hdf5File;
import io.sparsefold.data.internal.arrays.MatFile;
import io.sparsefold.data.internal.arrays.MatrixMarket;
import io.sparsefold.data.internal.arrays.NumpyFiles;
import io.sparsefold.data.internal.arrays.RawArrays;
import io.sparsefold.data.internal.images.ImageFiles;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.data.internal.parquet.ParquetFile;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.tables.JsonFile;
import io.sparsefold.data.internal.tables.LibsvmFile;
import io.sparsefold.data.internal.tables.TextFile;
import io.sparsefold.data.internal.tables.Word2vecFile;
import io.sparsefold.data.internal.tables.WordVectorFile;
import io.sparsefold.data.internal.tables.XlsxFile;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOFunction;
import org.apache.commons.io.function.IOPredicate;

/** The formats that can be read. A file has the first that recognises it, or else is text. */
final class Formats {
  /**
   * The sizes, no numbers as text, and a byte that no text has but a few float32 are all but sure
   * to.
   */
  private static final String WORD2VEC =
      "\\d{1,18} \\d{1,9} ?\n(?![^ \t\r\n]+([ \t][-+.\\deE]+){2}).*[\\x00-\\x08\\x0e-\\x19\\x1c-\\x1f]";

  private static final String HDF5 = "(|.{512}|.{1024}|.{2048}|.{4096})\u0089HDF\r\n\u001a\n";
  private static final String JSON =
      "\\s*(\\{\\s*[\"}]|\\[\\s*([\\[{\"]|(-?\\d[-+.\\deE]*|NaN|null)\\s*,))";
  private static final String MARKET = "(?im)(.*^)?\\P{Alnum}{0,8}%MatrixMarket";
  private static final List<Format> ALL =
      List.of(
          new Format("Parquet", ParquetFile::recognises, ParquetFile::new),
          new Format(
              "images", it -> it.isFolder() || ImageFolder.isImage(it.name()), ImageFiles::open),
          new Format("npy", starts(Input::head, "\u0093NUMPY", ".npy"), NumpyFiles::npy),
          new Format("xlsx", XlsxFile::recognises, XlsxFile::new),
          new Format("npz", starts(Input::head, "PK\3\4", ".npz"), NumpyFiles::npz),
          new Format("vecs", it -> it.hasExtension(".fvecs", ".ivecs", ".bvecs"), RawArrays::vecs),
          new Format(
              "safetensors",
              starts(Input::head, ".{4}\0{4}\\{", ".safetensors"),
              RawArrays::safetensors),
          new Format("word2vec binary", starts(Input::head, WORD2VEC), Word2vecFile::new),
          new Format("HDF5", starts(Input::head, HDF5, ".h5", ".hdf5"), Hdf5File::open),
          new Format("MATLAB", starts(Input::head, ".{124}(\0\1IM|\1\0MI)", ".mat"), MatFile::open),
          new Format("IDX", starts(Input::head, "\0\0[\10\11\13-\16][^\0]"), RawArrays::idx),
          new Format("unknown", Formats::isBinary, Formats::refuse),
          new Format("Matrix Market", starts(Input::textHead, MARKET), MatrixMarket::open),
          new Format("JSON", starts(Input::textHead, JSON, ".jsonl"), JsonFile::new),
          new Format("LIBSVM", LibsvmFile::recognises, LibsvmFile::new),
          new Format("word vectors", WordVectorFile::recognises, WordVectorFile::new));

  /** Whether a file's bytes or text start in some way, or else its name ends in one. */
  private static IOPredicate<Input> starts(
      IOFunction<Input, String> head, String regex, String... extensions) {
    Pattern start = Pattern.compile(regex, Pattern.DOTALL);
    return input -> input.hasExtension(extensions) || start.matcher(head.apply(input)).lookingAt();
  }

  record Format(String name, IOPredicate<Input> recognises, IOFunction<Input, DataFile> opener) {}

  private Formats() {}

  static OpenFile open(DataSpec spec, Input input) throws IOException {
    for (Format format : ALL) {
      if (format.recognises.test(input)) {
        return new OpenFile(spec, input, format.name, format.opener.apply(input));
      }
    }
    return new OpenFile(spec, input, "text", new TextFile(input));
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
