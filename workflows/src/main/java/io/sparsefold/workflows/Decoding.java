package io.sparsefold.workflows;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;

/**
 * Turns a dataset of codes back into rows, as {@link Model#decode} does for one.
 *
 * <pre>{@code
 * Datasets.write(Decoding.rows(model, Datasets.open("codes.npz"), listener), Path.of("rows.csv"));
 * }</pre>
 */
public final class Decoding {
  private Decoding() {}

  /**
   * The rows, with the codes' ids and the model's column names. They are decoded as they are read,
   * so the codes must stay open. The listener is warned of what a code alone cannot restore.
   */
  public static Dataset rows(Model model, Dataset codes, Listener listener) {
    List<String> atoms = Header.codes(model.atoms()).names();
    boolean named = codes.columnNames().contains(atoms.get(0));
    Dataset matched = codes.matching(model.atoms(), named ? atoms : List.of(), List.of(), 0);
    List<String> lost =
        model.preprocessing().steps().stream().flatMap(step -> step.discards().stream()).toList();
    if (!lost.isEmpty()) {
      listener.warning(
          "a code does not hold "
              + String.join(", nor ", lost)
              + "; `reconstruction` restores that while encoding");
    }
    return new DecodedRows(model, matched);
  }

  private record DecodedRows(Model model, Dataset codes) implements Dataset {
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
    public Optional<String> idColumn() {
      return codes.idColumn();
    }

    @Override
    public void forEachBatch(int size, Consumer<Batch> consumer) {
      List<Batch> held = new ArrayList<>();
      // Codes may be far wider than rows, so they are taken one at a time.
      codes.forEachBatch(
          1,
          batch -> {
            float[][] row = {model.decode(batch.rows().toSparse().row(0))};
            held.add(new Batch(DenseMatrix.of(row), List.copyOf(batch.ids())));
            if (held.size() == size) {
              consumer.accept(Batches.join(held, columns()));
              held.clear();
            }
          });
      if (!held.isEmpty()) {
        consumer.accept(Batches.join(held, columns()));
      }
    }
  }
}
