package io.sparsefold.cli;

import static io.sparsefold.cli.Arguments.set;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.data.Datasets;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** How DATA is read. Each command declares DATA itself, as its place among the arguments varies. */
final class InputOptions {
  /** The help of a command's DATA. */
  static final String DATA =
      "FILE or FILE:name, for an array or column inside it. Several make one set; - is standard input.";

  private static final int ORDER = 900;

  /** The commands that can take rows with gaps. */
  private static final Set<String> MASKING = Set.of("teach", "encode", "info");

  @Option(
      names = "--labels",
      paramLabel = "LABELS",
      order = ORDER,
      description =
          "The rows' classes: a column or array of DATA, or FILE[:name]. They are never a feature.")
  @Nullable String labels;

  @Option(
      names = "--id-column",
      paramLabel = "COLUMN",
      order = ORDER + 1,
      description =
          "A column that names the rows. It is no feature, and goes with them to every output.")
  @Nullable String idColumn;

  @Option(
      names = "--ids",
      paramLabel = "FILE",
      order = ORDER + 1,
      description = "A text file that names the rows, one to a line, in place of --id-column.")
  @Nullable Path ids;

  @Option(
      names = "--transpose",
      order = ORDER + 2,
      description = "Samples stand in columns, not in rows.")
  boolean transpose;

  @Option(
      names = "--header",
      negatable = true,
      order = ORDER + 3,
      description = "Whether a table's first line holds names (default: found out).")
  @Nullable Boolean header;

  @Option(
      names = "--patch",
      paramLabel = "SIDE",
      order = ORDER + 4,
      description = "Cut images into square patches of this side, one to a row.")
  @Nullable Integer patch;

  @Option(
      names = "--zero-based",
      negatable = true,
      order = ORDER + 5,
      description = "Whether LIBSVM indices count from 0, or from 1 (default: found out).")
  @Nullable Boolean zeroBased;

  @Option(
      names = "--missing",
      paramLabel = "refuse|skip|mask",
      order = ORDER + 6,
      description =
          "Rows with empty cells, NaN or NA: refuse them (default), skip them, or in teach and encode code them from the columns that they have.")
  Missing missing = Missing.REFUSE;

  @Option(
      names = "--missing-value",
      paramLabel = "X",
      order = ORDER + 7,
      description =
          "A number or word that marks a gap, such as -999; it may be repeated. NaN says that no number does.")
  List<String> missingValues = new ArrayList<>();

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      order = ORDER + 8,
      description =
          "The encoding of text, such as Shift_JIS (default: UTF-8, UTF-16 or windows-1252, found out).")
  @Nullable Charset encoding;

  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  /** Opens the given files. */
  Dataset open(List<String> files, Listener listener) {
    return reader(listener).open(files.toArray(String[]::new));
  }

  /** Opens the true codes of DATA. None may be skipped, or they would no longer pair off. */
  Dataset openCodes(String file, Listener listener) {
    return Datasets.builder().transpose(transpose).listener(listener).open(file);
  }

  /** These options, as the library takes them. */
  Datasets.Builder reader(Listener listener) {
    Datasets.Builder reader = reader(labels, listener);
    set(ids, reader::ids);
    return reader;
  }

  /** These options, for a second set of rows that has no file of ids, and other labels or none. */
  Datasets.Builder reader(@Nullable String classes, Listener listener) {
    if (missing == Missing.MASK && !MASKING.contains(command.name())) {
      throw new InputException(
          command.name()
              + " needs whole rows, so it cannot take --missing mask: use --missing skip, or first fill the gaps with teach and encode --missing mask --filled FILE");
    }
    Datasets.Builder reader =
        Datasets.builder().missing(missing).transpose(transpose).listener(listener);

    set(classes, reader::labels);
    set(idColumn, reader::idColumn);
    set(header, reader::header);
    set(encoding, reader::encoding);
    set(zeroBased, reader::zeroBased);
    missingValues.forEach(reader::missingValue);
    set(patch, reader::patch);
    return reader;
  }
}
