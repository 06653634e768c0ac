package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.data.Datasets;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** How DATA is read. Each command declares DATA itself, as its place among the arguments varies. */
final class InputOptions extends OptionGroup {
  /** The commands that can take rows with gaps. */
  private static final Set<String> MASKING = Set.of("teach", "train", "tune", "encode", "info");

  final Argument<String> labels =
      option("--labels LABELS", String.class)
          .help(
              "The rows' classes: a column or array of DATA, or FILE[:name]. They are never a feature.");
  private final Argument<String> idColumn =
      option("--id-column COLUMN", String.class)
          .help(
              "A column that names the rows. It is no feature, and goes with them to every output.");
  private final Argument<Path> ids =
      option("--ids FILE", Path.class)
          .help("A text file that names the rows, one to a line, in place of --id-column.");
  final Argument<Boolean> transpose =
      flag("--[no-]transpose").help("Samples stand in columns, not in rows.");
  private final Argument<Boolean> header =
      flag("--[no-]header").help("Whether a table's first line holds names (default: found out).");
  private final Argument<Integer> patch =
      option("--patch SIDE", Integer.class)
          .help("Cut images into square patches of this side, one to a row.");
  private final Argument<Boolean> zeroBased =
      flag("--[no-]zero-based")
          .help("Whether LIBSVM indices count from 0, or from 1 (default: found out).");
  final Argument<Missing> missing =
      option("--missing refuse|skip|mask", Missing.class)
          .help(
              "Rows with empty cells, NaN or NA: refuse them (default), skip them, or in teach, train, tune and encode code them from the columns that they have.");
  private final Argument<String[]> missingValues =
      option("--missing-value X", String[].class)
          .help(
              "A number or word that marks a gap, such as -999; it may be repeated. NaN says that no number does.");
  private final Argument<Charset> encoding =
      option("--encoding NAME", Charset.class)
          .help(
              "The encoding of text, such as Shift_JIS (default: UTF-8, UTF-16 or windows-1252, found out).");

  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Override
  int order() {
    return 1;
  }

  /** Opens the given files. */
  Dataset open(Listener listener, String... files) {
    return reader(listener).open(files);
  }

  /** Opens the true codes of DATA. None may be skipped, or they would no longer pair off. */
  Dataset openCodes(String file, Listener listener) {
    return Datasets.builder().transpose(transpose.on()).listener(listener).open(file);
  }

  /** These options, as the library takes them. */
  Datasets.Builder reader(Listener listener) {
    Datasets.Builder reader = reader(labels, listener);
    ids.ifGiven(reader::ids);
    return reader;
  }

  /** These options, for a second set of rows that has no file of ids, and other labels or none. */
  Datasets.Builder reader(Argument<String> classes, Listener listener) {
    if (missing.orNull() == Missing.MASK && !MASKING.contains(command.name())) {
      throw new InputException(
          command.name()
              + " needs whole rows, so it cannot take --missing mask: use --missing skip, or first fill the gaps with teach and encode --missing mask --filled FILE");
    }
    Datasets.Builder reader = Datasets.builder().transpose(transpose.on()).listener(listener);
    missing.ifGiven(reader::missing);

    classes.ifGiven(reader::labels);
    idColumn.ifGiven(reader::idColumn);
    header.ifGiven(reader::header);
    encoding.ifGiven(reader::encoding);
    zeroBased.ifGiven(reader::zeroBased);
    missingValues.ifGiven(values -> Stream.of(values).forEach(reader::missingValue));
    patch.ifGiven(reader::patch);
    return reader;
  }
}
