package io.sparsefold.spark;

import io.sparsefold.core.internal.Require;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.StringArrayParam;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The estimator's parameters as options of a command, spelled as {@code sparsefold} does. */
final class ParamOptions {
  private static final Map<String, String> IRREGULAR =
      Map.of("maxIter", "--passes", "weighting", "--weights");
  private static final Pattern SETTING = Pattern.compile("`([a-z][A-Za-z]*)(?:=([^`]+))?`");

  /** A boolean parameter whose option takes {@code unit} or {@code none}. */
  private static final String NORMALIZE = "normalize";

  private ParamOptions() {}

  /** Adds an option for each parameter, but for the columns, which both commands share. */
  static void add(SparseCoder coder, CommandSpec command) {
    for (Param<?> param : coder.params()) {
      if (!param.equals(coder.inputCol()) && !param.equals(coder.outputCol())) {
        Class<?> type = type(param);
        String label =
            type == String.class || type.isArray() ? "NAME" : type == Double.class ? "X" : "N";
        String usual =
            coder.hasDefault(param) ? " (default: " + coder.getOrDefault(param) + ")" : "";
        String doc =
            param.doc().substring(0, 1).toUpperCase(Locale.ROOT) + param.doc().substring(1);
        command.addOption(
            OptionSpec.builder(option(param.name()))
                .type(type)
                .splitRegex(type.isArray() ? "," : "")
                .negatable(param.equals(coder.standardize()))
                .paramLabel(param.name().equals(NORMALIZE) ? "unit|none" : label)
                .description(doc + usual + ".")
                .build());
      }
    }
  }

  /** Sets the parameters whose options were given. */
  static void apply(CommandSpec command, SparseCoder coder) {
    for (Param<?> param : coder.params()) {
      OptionSpec given = command.commandLine().getParseResult().matchedOption(option(param.name()));
      if (given != null) {
        Object value = given.getValue();
        if (param.name().equals(NORMALIZE)) {
          Require.that(
              List.of("unit", "none").contains(value), "--normalize", "unit or none", value);
          value = value.equals("unit");
        }
        coder.set(param.name(), value);
      }
    }
  }

  /** Rewrites the settings in a library's message as the command's options, where it has them. */
  static String spell(String message, CommandSpec command) {
    return SETTING.matcher(message).replaceAll(it -> Matcher.quoteReplacement(spell(it, command)));
  }

  private static String spell(MatchResult setting, CommandSpec command) {
    String option = option(setting.group(1));
    String value = Objects.requireNonNullElse(setting.group(2), "true");
    String regular = value.equals("true") ? option : option + " " + value;
    String spelled =
        switch (setting.group()) {
          case "`normalize=true`" -> "--normalize unit";
          case "`normalize=false`" -> "--normalize none";
          case "`standardize=false`" -> "--no-standardize";
          default -> value.equals("false") ? setting.group() : regular;
        };
    return command.findOption(option) == null ? setting.group() : spelled;
  }

  private static String option(String name) {
    return IRREGULAR.getOrDefault(
        name, "--" + name.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT));
  }

  private static Class<?> type(Param<?> param) {
    if (param instanceof IntParam) {
      return Integer.class;
    } else if (param instanceof LongParam) {
      return Long.class;
    } else if (param instanceof DoubleParam) {
      return Double.class;
    } else if (param instanceof StringArrayParam) {
      return String[].class;
    }
    return param instanceof BooleanParam && !param.name().equals(NORMALIZE)
        ? Boolean.class
        : String.class;
  }
}
