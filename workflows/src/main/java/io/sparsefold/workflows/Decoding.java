package io.sparsefold.workflows;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.RowScale;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.preprocessing.RowScales;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Turns a dataset of codes back into rows. They have the codes' ids and the model's column names,
 * and a column that the model ignores is NaN. They are decoded as they are read, so the codes must
 * stay open.
 *
 * <pre>{@code
 * Datasets.write(Decoding.rows(model, Datasets.open("codes.npz"), listener), Path.of("rows.csv"));
 * }</pre>
 */
public final class Decoding {
  private Decoding() {}

  /**
   * The rows in their own units, by the lengths and means that {@link Encoding} saved with the
   * codes.
   *
   * @throws InputException if the model takes those from a row, and the codes lack them
   */
  public static Dataset rows(Model model, Dataset codes, Listener listener) {
    return decoded(model, codes, new RowScales(model).names(), listener);
  }

  /**
   * The rows as the model sees them, from codes of any format: each row's length is taken as 1, and
   * its own mean as 0.
   *
   * @throws InputException if the model takes neither from a row
   */
  public static Dataset unitLength(Model model, Dataset codes, Listener listener) {
    if (new RowScales(model).names().isEmpty()) {
      throw new InputException(
          "this model does not scale rows to length 1, so its codes hold their lengths: leave out `unitLength`");
    }
    return decoded(model, codes, List.of(), listener);
  }

  private static Dataset decoded(
      Model model, Dataset codes, List<String> scales, Listener listener) {
    Dataset matched = codes.matching(model.atoms(), atoms(model, codes), List.of(), 0);
    Dataset.Table table = matched.table().orElse(new Dataset.Table(matched, List.of(), List.of()));
    List<String> cells = table.cellNames();
    if (!cells.containsAll(scales)) {
      String mean = scales.contains(RowScale.MEAN) ? " and mean 0" : "";
      String problem =
          "the codes lack %s, which the rows need: encode them to .npz, .parquet, .jsonl or .mat, or write rows of length 1%s with `unitLength`";
      throw Locations.refusal(codes.name(), problem.formatted(String.join(" and ", scales), mean));
    }
    if (!model.ignoredColumns().isEmpty()) {
      listener.notice(
          "a code does not hold the columns that the model ignores, so they are left as gaps");
    }
    // A table of codes has its ids in a lone column before the atoms.
    boolean idsFirst =
        matched.idColumn().isEmpty()
            && table.places().indexOf(0) == 1
            && table.places().get(0) < 0
            && !RowScale.NAMES.contains(cells.get(0));
    return new DecodedRows(
        model,
        table.rows(),
        idsFirst ? Optional.of(cells.get(0)) : matched.idColumn(),
        scales.contains(RowScale.LENGTH) ? cells.indexOf(RowScale.LENGTH) : -1,
        scales.contains(RowScale.MEAN) ? cells.indexOf(RowScale.MEAN) : -1);
  }

  /** The names to match the codes' columns by; none if they have other names than atoms do. */
  private static List<String> atoms(Model model, Dataset codes) {
    List<String> found = codes.columnNames();
    List<String> numbered = Header.codes(model.atoms(), List.of()).names();
    List<String> named = Header.codes(model.atoms(), model.atomNames()).names();
    List<String> atoms =
        found.contains(numbered.get(0)) && !Set.copyOf(found).containsAll(named) ? numbered : named;
    Set<String> known = Set.copyOf(atoms);
    if (!found.isEmpty() && found.stream().noneMatch(known::contains)) {
      return List.of();
    }
    List<String> more =
        found.stream()
            .dropWhile(name -> !known.contains(name))
            .filter(name -> !known.contains(name) && !RowScale.NAMES.contains(name))
            .filter(name -> name.matches("atom_\\d+") || !atoms.equals(numbered))
            .toList();
    if (!more.isEmpty()) {
      String problem =
          "it has %s beside the model's %d atoms: give the model that made these codes";
      throw Locations.refusal(
          codes.name(), problem.formatted(MessageText.list(more), model.atoms()));
    }
    return atoms;
  }

  /** The length and the mean are places among a row's cells, or −1. */
  private record DecodedRows(
      Model model, Dataset codes, Optional<String> idColumn, int length, int mean)
      implements Dataset {
    @Override
    public int columns() {
      return model.inputWidth();
    }

    @Override
    public List<String> columnNames() {
      return model.columns();
    }

    @Override
    public List<Path> files() {
      return codes.files();
    }

    @Override
    public OptionalLong knownRows() {
      return codes.knownRows();
    }

    @Override
    public void forEachBatch(int size, Consumer<Batch> consumer) {
      RowScales scales = new RowScales(model);
      boolean idsFirst = idColumn.isPresent() && codes.idColumn().isEmpty();
      List<Batch> held = new ArrayList<>();
      // Codes may be far wider than rows, so they are taken one at a time.
      codes.forEachBatch(
          1,
          batch -> {
            SparseVector code = batch.rows().toSparse().row(0);
            float[][] row = {scales.decode(code, figure(batch, length, 1), figure(batch, mean, 0))};
            List<String> id = idsFirst ? batch.cells().get(0).subList(0, 1) : batch.ids();
            held.add(new Batch(DenseMatrix.of(row), List.copyOf(id)));
            if (held.size() == size) {
              consumer.accept(Batches.join(held, columns()));
              held.clear();
            }
          });
      if (!held.isEmpty()) {
        consumer.accept(Batches.join(held, columns()));
      }
    }

    private float figure(Batch code, int cell, float otherwise) {
      if (cell < 0) {
        return otherwise;
      }
      String text = code.cells().get(0).get(cell);
      if (!Labels.isNumber(text) || !Float.isFinite(Float.parseFloat(text))) {
        String problem =
            "a row's length or mean is %s, which is no finite number: encode the rows again";
        throw Locations.refusal(codes.name(), problem.formatted(MessageText.quote(text)));
      }
      return Float.parseFloat(text);
    }
  }
}
