package io.sparsefold.eval.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.samskivert.mustache.DefaultCollector;
import com.samskivert.mustache.Escapers;
import com.samskivert.mustache.Mustache;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Require;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleFunction;

/**
 * HTML pages that need no script, no other file and no network. A view is shown by the Mustache
 * template that lies beside its class and has its name. Every string stays text. A fraction is
 * shown by {@link #number}, unless the template asks for another form, as in {@code share.percent}.
 */
public final class Page {
  private static final Map<String, DoubleFunction<String>> FORMS =
      Map.of("percent", Page::percent, "times", Page::times, "number", Page::number);

  private static final Mustache.Compiler COMPILER =
      Mustache.compiler()
          .nullValue("")
          .strictSections(true)
          .emptyStringIsFalse(true)
          .withEscaper(
              text -> Escapers.HTML.escape(text).replaceAll("[\\p{Cc}&&[^\\n\\t]]", "\uFFFD"))
          .withFormatter(Page::text)
          .withCollector(
              new DefaultCollector() {
                @Override
                public Mustache.VariableFetcher createFetcher(Object value, String name) {
                  DoubleFunction<String> form = FORMS.get(name);
                  return value instanceof Number && form != null
                      ? (number, unused) -> form.apply(((Number) number).doubleValue())
                      : super.createFetcher(value, name);
                }
              });

  private Page() {}

  /** Writes a view as a page. An existing file stays whole until the new one is complete. */
  public static void write(Path file, String title, String subtitle, Object view) {
    String style = resource(Page.class, "page.css");
    var parts = Map.of("title", title, "subtitle", subtitle, "style", style, "body", html(view));
    String html = COMPILER.compile(resource(Page.class, "Page.html")).execute(parts);
    AtomicFile.write(file, out -> out.write(html.getBytes(UTF_8)));
  }

  /** A view's template, filled in. */
  public static String html(Object view) {
    return COMPILER
        .compile(resource(view.getClass(), view.getClass().getSimpleName() + ".html"))
        .execute(view);
  }

  private static String text(Object value) {
    if (value instanceof Enum<?> constant) {
      return Require.word(constant);
    }
    return value instanceof Double fraction ? number(fraction) : value.toString();
  }

  /** A number to three significant digits; from 1000 on, whole and with its thousands marked. */
  public static String number(double value) {
    double size = Math.abs(value);
    if (!Double.isFinite(value)) {
      return "–";
    } else if (size >= 1e9 || (size > 0 && size < 1e-4)) {
      return String.format(Locale.ROOT, "%.2e", value).replaceFirst("\\.?0*e\\+?(-?)0?", "e$1");
    } else if (size >= 1000) {
      return String.format(Locale.ROOT, "%,.0f", value);
    }
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }

  /** A share of 1 as a percentage with one decimal. */
  public static String percent(double share) {
    return Double.isFinite(share) ? String.format(Locale.ROOT, "%.1f%%", 100 * share) : "–";
  }

  /** A ratio as people say it: 2.4× or 31×. */
  public static String times(double ratio) {
    return String.format(Locale.ROOT, ratio < 1 ? "%.2f×" : ratio < 10 ? "%.1f×" : "%.0f×", ratio);
  }

  /** The text of a resource that lies beside a class. */
  public static String resource(Class<?> beside, String name) {
    try (InputStream in = Objects.requireNonNull(beside.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
