package io.sparsefold.cli;

import io.sparsefold.core.InputException;
import io.sparsefold.workflows.Sparsefold;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The table of commands, and how a command's end becomes an exit code. */
@Command(
    name = "sparsefold",
    description = "Learns a dictionary, exact sparse codes, and a fast network that predicts them.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    versionProvider = Main.Version.class)
public final class Main {
  static final int SUCCESS = 0;
  static final int OUR_FAULT = 1;
  static final int USERS_MISTAKE = 2;
  static final int INTERRUPTED = 130;

  /** Spells the settings in a message from the library as options. */
  static final OptionSpelling SPELLING = new OptionSpelling(Main::isOption);

  /** The commands, in the order of the help. */
  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          TeachCommand.class,
          TrainCommand.class,
          TuneCommand.class,
          EncodeCommand.class,
          DecodeCommand.class,
          EvalCommand.class,
          ClusterCommand.class,
          ClassifyCommand.class,
          PredictCommand.class,
          RestoreCommand.class,
          RaceCommand.class,
          ExportCommand.class,
          InfoCommand.class,
          ReproduceCommand.class,
          CompletionCommand.class);

  private final Terminal terminal;
  private final BooleanSupplier interrupted;

  Main(Terminal terminal, BooleanSupplier interrupted) {
    this.terminal = terminal;
    this.interrupted = interrupted;
  }

  /** Runs one command, and exits with its code. */
  public static void main(String[] arguments) {
    System.setProperty("java.awt.headless", "true");
    VectorApi.load();
    Interrupt interrupt = Interrupt.watch();
    int code = OUR_FAULT;
    try {
      code = new Main(Terminal.system(), interrupt::requested).run(arguments);
    } finally {
      interrupt.finished();
    }
    System.exit(code);
  }

  /** Runs one command, and gives its exit code. */
  int run(String... arguments) {
    if (arguments.length > 0 && arguments[0].equals("help")) {
      return arguments.length == 1 ? run("--help") : run(arguments[1], "--help");
    }
    try {
      CommandLine parser = parser(arguments);
      CommandLine.ParseResult parsed = parser.parseArgs(arguments);
      if (CommandLine.printHelpIfRequested(parsed)) {
        return SUCCESS;
      }
      if (!parsed.hasSubcommand()) {
        parser.usage(terminal.err());
        terminal.err().println("\nStart with: sparsefold demo");
        return USERS_MISTAKE;
      }
      CommandSpec command = parsed.subcommand().commandSpec();
      ((Subcommand) command.userObject()).run(command, terminal, interrupted);
      return terminal.out().checkError()
          ? fail(USERS_MISTAKE, "the job is done, but standard output cannot be written")
          : SUCCESS;
    } catch (ParameterException e) {
      return fail(USERS_MISTAKE, misuse(e));
    } catch (InputException e) {
      return fail(USERS_MISTAKE, String.valueOf(e.getMessage()));
    } catch (CancellationException e) {
      return fail(INTERRUPTED, "interrupted");
    } catch (RuntimeException | Error e) {
      return crash(e);
    } finally {
      terminal.out().flush();
      terminal.err().flush();
    }
  }

  /** A parser that knows only the named command, if one is named: reading options takes time. */
  private CommandLine parser(String... arguments) {
    String first = arguments.length == 0 ? "" : arguments[0];
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(type -> type.getAnnotation(Command.class).name().equals(first))
            .toList();
    return parser(named.isEmpty() ? COMMANDS : named);
  }

  /** A parser of every command. */
  CommandLine parser() {
    return parser(COMMANDS);
  }

  private CommandLine parser(List<Class<?>> commands) {
    CommandLine parser = new CommandLine(this);
    commands.forEach(parser::addSubcommand);
    for (CommandLine command : parser.getSubcommands().values()) {
      command.getCommandSpec().options().stream()
          .filter(option -> option.type().isEnum())
          .forEach(option -> spell(command, option.longestName(), option.type()));
    }
    return parser.setExpandAtFiles(false).setOut(terminal.out()).setErr(terminal.err());
  }

  /** Lets an option's constants be spelled as in messages and files: {@code deep-srsc}. */
  private static <T> void spell(CommandLine command, String option, Class<T> type) {
    command.registerConverter(
        type, word -> Arguments.constant(option, word.toLowerCase(Locale.ROOT), type));
  }

  /** Whether any command has the option. Commands are read only until one has it. */
  private static boolean isOption(String name) {
    return COMMANDS.stream()
        .anyMatch(command -> CommandSpec.forAnnotatedObject(command).findOption(name) != null);
  }

  private static String misuse(ParameterException e) {
    String problem =
        e.getCause() instanceof InputException cause ? cause.getMessage() : e.getMessage();
    String help = "See: " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help";
    if (e instanceof UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      help = "Did you mean " + unmatched.getSuggestions().get(0) + "? " + help;
    }
    return problem + "\n" + help;
  }

  private int crash(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof OutOfMemoryError) {
        double heap = (double) Runtime.getRuntime().maxMemory();
        return fail(
            USERS_MISTAKE,
            "the job does not fit in a heap of %.0f MB: use fewer rows or atoms, or set JAVA_OPTS=-Xmx%dg"
                .formatted(heap / (1 << 20), (long) Math.ceil(2 * heap / (1 << 30))));
      }
    }
    fail(OUR_FAULT, "this is a fault in Sparsefold; please report it with the lines below");
    failure.printStackTrace(terminal.err());
    return OUR_FAULT;
  }

  private int fail(int code, String message) {
    terminal.err().println("sparsefold: " + SPELLING.apply(message));
    return code;
  }

  /** What {@code --version} prints. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"sparsefold " + Sparsefold.version()};
    }
  }
}
