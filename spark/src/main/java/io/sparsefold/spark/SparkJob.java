package io.sparsefold.spark;

import io.sparsefold.core.InputException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The entry point for {@code spark-submit}: {@code teach} and {@code encode}, on Parquet. */
@Command(name = "sparsefold-spark", description = "Sparse coding from Parquet to Parquet.")
public final class SparkJob {
  private static final int USERS_MISTAKE = 2;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  final Supplier<SparkSession> sessions;

  private SparkJob(Supplier<SparkSession> sessions) {
    this.sessions = sessions;
  }

  /** Runs a command. It exits with 2 after a mistake of the user's, and with 1 after any other. */
  public static void main(String[] arguments) {
    PrintWriter errors = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    int status = run(() -> SparkSession.builder().getOrCreate(), errors, arguments);
    if (SparkSession.getActiveSession().isDefined()) {
      SparkSession.active().stop();
    }
    if (status != 0) {
      System.exit(status);
    }
  }

  static int run(Supplier<SparkSession> spark, PrintWriter errors, String... arguments) {
    return new CommandLine(new SparkJob(spark))
        .addSubcommand(new SparkTeachCommand())
        .addSubcommand(new SparkEncodeCommand())
        .setErr(errors)
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              String message = String.valueOf(mistake(failure).getMessage());
              errors.println(
                  "sparsefold: " + ParamOptions.spell(message, command.getCommandSpec()));
              return USERS_MISTAKE;
            })
        .execute(arguments);
  }

  /** The user's mistake behind a failure, which may have come from an executor. */
  private static Throwable mistake(Exception failure) throws Exception {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof InputException || cause instanceof AnalysisException) {
        return cause;
      }
    }
    throw failure;
  }
}
