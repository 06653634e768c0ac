package io.sparsefold.benchmarks;

/** The tables that can be asked for. */
enum Section {
  MAIN,
  VARIANTS,
  ENCODERS,
  VECTORS,
  MILLION,
  STARTUP,
  SCALING,
  TRAINING,
  EMBEDDINGS,
  RESTORATION,
  PURSUIT,
  MISSING,
  GUARD,
  JMH;

  void print(Bench bench, Report report) throws Exception {
    switch (this) {
      case MAIN -> PeerTables.main(bench, report);
      case VARIANTS -> PeerTables.variants(bench, report);
      case ENCODERS -> PeerTables.encoders(bench, report);
      case VECTORS -> VectorWidths.print(bench, report);
      case MILLION -> MillionRows.print(bench, report);
      case STARTUP -> SmallJobs.print(bench, report);
      case SCALING -> Scaling.print(bench, report);
      case TRAINING -> TrainingRate.print(bench, report);
      case EMBEDDINGS -> Embeddings.print(bench, report);
      case RESTORATION -> RestorationSpeed.print(bench, report);
      case PURSUIT -> PatchPursuit.print(bench, report);
      case MISSING -> Imputation.print(bench, report);
      case GUARD -> Guard.print(bench, report);
      case JMH -> ListaBenchmark.print(bench, report);
    }
  }
}
