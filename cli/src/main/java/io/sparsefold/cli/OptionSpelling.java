package io.sparsefold.cli;

import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Spells the settings in a library's message as options. The library writes them in backticks, as
 * Java and Spark name them: {@code `zeroBased`}, {@code `graph=batch`} and {@code `header=false`}
 * become {@code --zero-based}, {@code --graph batch} and {@code --no-header}. Other text in
 * backticks, which may come from a user's file, stays as it is.
 */
record OptionSpelling(Predicate<String> isOption) implements UnaryOperator<String> {
  private static final Pattern SETTING = Pattern.compile("`([a-z][A-Za-z]*)(?:=([^`]+))?`");

  @Override
  public String apply(String message) {
    return SETTING
        .matcher(TextPrinter.printable(message))
        .replaceAll(found -> Matcher.quoteReplacement(spell(found)));
  }

  private String spell(MatchResult setting) {
    return switch (setting.group()) {
      case "`normalize=true`" -> "--normalize unit";
      case "`normalize=false`" -> "--normalize none";
      case "`augmentation`" -> "--augment";
      case "`clusters`" -> "-k";
      case "`predictor`" -> "--save-model";
      case "`weighting`" -> "--weights";
      default -> regular(setting);
    };
  }

  private String regular(MatchResult setting) {
    String name = setting.group(1).replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
    String value = setting.group(2);
    if (!isOption.test("--" + name)) {
      return setting.group();
    }
    if (value == null || value.equals("true")) {
      return "--" + name;
    }
    return value.equals("false") ? "--no-" + name : "--" + name + " " + value;
  }
}
