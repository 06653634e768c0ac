package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.eval.internal.page.Chart;
import io.sparsefold.eval.internal.page.Page;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.training.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Sparse codes of embeddings with thousands of atoms: the shortlist encoder against exact solvers,
 * an earlier build, top-k autoencoders and fold. Every model is cached with its processor time.
 */
final class Embeddings {
  private static final int AUTOENCODER_BATCH = 100;

  /** The rounds and the shortlists that are shown beside the default, untrained. */
  private static final int[][] OTHER_SIZES = {{3, 32}, {6, 24}, {8, 24}};

  /** The rows that every model whose time is not measured learns from. */
  private static final int SAMPLE = 20_000;

  /** With its defaults, fold would train for hours at this size. */
  private static final int FOLD_EPOCHS = 3;

  private final Bench bench;
  private final Report report;
  private final EmbeddingSet set;
  private final Build build = Build.current();
  private final BestTime stopwatch;

  /** One point of the chart. */
  private record Entry(String series, String note, double unexplained, Runnable work) {}

  private Embeddings(Bench bench, Report report, EmbeddingSet set) {
    this.bench = bench;
    this.report = report;
    this.set = set;
    this.stopwatch = new BestTime(bench.small() ? 0.05 : 3);
  }

  static void print(Bench bench, Report report) throws Exception {
    List<Chart> charts = new ArrayList<>();
    for (EmbeddingSet set :
        List.of(
            EmbeddingSet.of(bench, "glove", 5000, 16),
            EmbeddingSet.of(bench, "wordnet", 2000, 32))) {
      Embeddings tables = new Embeddings(bench, report, set);
      Path teacher = tables.teachers();
      charts.add(tables.pursuit(teacher));
      tables.againstFold(teacher);
    }
    Path file = bench.cache().resolve("embeddings.html");
    new Page("Sparse codes of embeddings", "Unexplained variance against time a row, on one thread")
        .figures(charts.toArray(Chart[]::new))
        .write(file);
    System.err.println("the charts are in " + file);
  }

  /** Teaches and trains. Returns the teacher that all coders share: the earlier build's, if any. */
  private Path teachers() throws IOException, InterruptedException {
    Object[] teach = {
      "teach", set.train(), "--method", "omp", "--atoms", set.atoms(), "--nonzeros", set.nonzeros()
    };
    Map<String, Path> models = new LinkedHashMap<>();
    if (bench.against() != null) {
      Build.in(bench.against()).make(set.file("release.sfm"), teach);
      models.put("`teach`, the earlier build", set.file("release.sfm"));
    }
    build.make(set.file("omp.sfm"), teach);
    models.put("`teach`", set.file("omp.sfm"));
    Path shared = models.values().iterator().next();
    Path trained = named(shared, "shortlist");
    build.make(trained, "train", set.train(), "--teacher", shared, "--encoder", "shortlist");
    models.put("`train --encoder shortlist`", trained);

    report.table(
        set.name() + ": learning " + set.atoms() + " atoms on one thread",
        "Command",
        "Processor time",
        "Speed over the first",
        "Unexplained variance");
    for (Map.Entry<String, Path> entry : models.entrySet()) {
      Model model = Model.load(entry.getValue());
      double seconds = Build.seconds(entry.getValue());
      report.row(
          entry.getKey(),
          Report.time(seconds),
          Report.ratio(Build.seconds(shared) / seconds),
          share(unexplained(model, model.hasEncoder() ? model.encoder() : ExactEncoder.of(model))));
    }
    return shared;
  }

  private Chart pursuit(Path teacher) throws Exception {
    Model exact = Model.load(teacher);
    List<Entry> entries = new ArrayList<>();
    Entry ours = entry("Exact OMP", "", exact, ExactEncoder.of(exact));
    if (bench.against() != null) {
      Runnable work = Build.in(bench.against()).exactCoding(teacher, set.timed());
      entries.add(new Entry("Exact OMP, the earlier build", "", ours.unexplained(), work));
    }
    entries.add(ours);
    entries.add(entry("`shortlist`", "", named(teacher, "shortlist")));
    String untrained = "`shortlist`, untrained";
    entries.add(entry(untrained, "", train(teacher, "untrained", shortlist().epochs(0))));
    for (int[] size : OTHER_SIZES) {
      Trainer.Builder sized = shortlist().epochs(0).layers(size[0]).shortlist(size[1]);
      Path model = train(teacher, size[0] + "x" + size[1], sized);
      entries.add(entry(untrained, size[0] + " rounds of " + size[1], model));
    }
    List<OnnxPeer> sessions = new ArrayList<>();
    for (boolean signed : new boolean[] {true, false}) {
      Optional<AutoencoderPeer> found = AutoencoderPeer.of(bench, set, signed);
      if (found.isPresent()) {
        AutoencoderPeer rival = found.get();
        OnnxPeer session = rival.session(set.timed());
        sessions.add(session);
        entries.add(
            new Entry(
                rival.name(), "", rival.unexplained(), session.inBatchesOf(AUTOENCODER_BATCH)));
      } else {
        System.err.println("the autoencoder is skipped: PyTorch was not found; see `--python`");
      }
    }
    double[] seconds = race(entries.stream().map(Entry::work).toArray(Runnable[]::new));
    for (OnnxPeer session : sessions) {
      session.close();
    }

    String title = "%s: %d of %d atoms".formatted(set.name(), set.nonzeros(), set.atoms());
    report.table(
        title,
        "Coder",
        "Unexplained variance",
        "Over exact OMP's",
        "A row",
        "Speed over the first");
    Map<String, List<Chart.Point>> series = new LinkedHashMap<>();
    for (int i = 0; i < seconds.length; i++) {
      Entry entry = entries.get(i);
      report.row(
          entry.series() + (entry.note().isEmpty() ? "" : ", " + entry.note()),
          share(entry.unexplained()),
          Report.figure(entry.unexplained() / ours.unexplained()),
          Report.time(seconds[i]),
          Report.ratio(seconds[0] / seconds[i]));
      series
          .computeIfAbsent(entry.series().replace("`", ""), name -> new ArrayList<>())
          .add(new Chart.Point(1e6 * seconds[i], entry.unexplained(), entry.note()));
    }
    Chart chart = new Chart(title, "µs a row", "Unexplained variance").logX();
    series.values().forEach(points -> points.sort((a, b) -> Double.compare(a.x(), b.x())));
    series.forEach(chart::line);
    return chart;
  }

  /** The lasso's atoms start from the pursuit's, and SRSC takes them as they are. */
  private void againstFold(Path pursuit) throws IOException, InterruptedException {
    report.table(
        set.name() + ": error as a share of the true codes' energy",
        "Teacher",
        "`fold`",
        "`shortlist`, untrained",
        "`shortlist`",
        "`fold`, a row",
        "`shortlist`, a row",
        "Speed-up");
    Path previous = pursuit;
    for (String method : List.of("lasso", "srsc")) {
      Path atoms = set.file("atoms.npy");
      EmbeddingSet.write(atoms, DenseMatrix.of(Model.load(previous).dictionary()));
      List<Object> teach =
          new ArrayList<>(List.of("teach", set.train(), "--method", method, "--sample", SAMPLE));
      teach.addAll(
          method.equals("lasso")
              ? List.of("--initial-dictionary", atoms, "--iterations", 2)
              : List.of("--dictionary", atoms));
      Path teacher = set.file(method + ".sfm");
      build.make(teacher, teach.toArray());
      previous = teacher;

      int epochs = bench.epochs() > 0 ? bench.epochs() : FOLD_EPOCHS;
      Trainer.Builder brief = Trainer.builder().sample(SAMPLE).augmentation(0).epochs(epochs);
      Encoder fold = encoder(train(teacher, "fold-" + epochs, brief));
      Encoder untrained = encoder(train(teacher, "untrained", shortlist().epochs(0)));
      Encoder shortlist = encoder(train(teacher, "shortlist", shortlist()));
      SparseMatrix truth = ExactEncoder.of(Model.load(teacher)).encode(set.test());
      double[] seconds = race(work(fold), work(shortlist));
      report.row(
          method,
          share(Check.relativeError(fold.encode(set.test()), truth)),
          share(Check.relativeError(untrained.encode(set.test()), truth)),
          share(Check.relativeError(shortlist.encode(set.test()), truth)),
          Report.time(seconds[0]),
          Report.time(seconds[1]),
          Report.ratio(seconds[0] / seconds[1]));
    }
  }

  private static Trainer.Builder shortlist() {
    return Trainer.builder().encoder(EncoderKind.SHORTLIST).sample(SAMPLE);
  }

  /** Trains in this process, unless the model is in the cache. */
  private Path train(Path teacher, String label, Trainer.Builder trainer) throws IOException {
    Path model = named(teacher, label);
    if (!Files.exists(model)) {
      System.err.println("making " + model);
      DenseMatrix rows = EmbeddingSet.read(set.train());
      trainer.build().train(Model.load(teacher), rows, Listener.SILENT).save(model);
    }
    return model;
  }

  private static Path named(Path teacher, String label) {
    String name = teacher.getFileName().toString();
    return teacher.resolveSibling(name.replace(".sfm", "-" + label + ".sfm"));
  }

  private Entry entry(String series, String note, Path file) {
    Model model = Model.load(file);
    return entry(series, note, model, model.encoder());
  }

  private Entry entry(String series, String note, Model model, Encoder encoder) {
    return new Entry(series, note, unexplained(model, encoder), work(encoder));
  }

  private double unexplained(Model model, Encoder encoder) {
    return set.unexplained(DenseMatrix.of(model.dictionary()), encoder.encode(set.test()));
  }

  private Runnable work(Encoder encoder) {
    DenseMatrix rows = set.timed();
    return () -> encoder.encode(rows);
  }

  /** Each rival's seconds for a row. */
  private double[] race(Runnable... rivals) {
    double[] seconds = stopwatch.race(rivals);
    for (int i = 0; i < seconds.length; i++) {
      seconds[i] /= set.timed().rows();
    }
    return seconds;
  }

  private static Encoder encoder(Path file) {
    return Model.load(file).encoder();
  }

  private static String share(double value) {
    return String.format(Locale.ROOT, "%.4f", value);
  }
}
