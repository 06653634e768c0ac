package io.sparsefold.eval.internal.page;

import static io.sparsefold.eval.internal.page.Markup.format;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.internal.AtomicFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/**
 * One HTML page, built from top to bottom, that needs no script, no other file and no network.
 * Every string that it is given is shown as text.
 */
public final class Page {
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en"><head><meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" \
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
      <title>%s</title>
      """;

  private final String title;
  private final StringBuilder body = new StringBuilder();

  /** A headline figure, such as "31×" over "as fast as the exact solver". */
  public record Tile(String value, String meaning) {}

  /** Starts a page with its title, and one line that says what it is about. */
  public Page(String title, String subtitle) {
    this.title = title;
    body.append(format("<header><h1>%s</h1><p>%s</p></header>\n", title, subtitle));
  }

  /** Adds the conclusion: one sentence in large type, and the sentences behind it. */
  public Page verdict(boolean good, String headline, List<String> reasons) {
    body.append(
        format("<div class=\"verdict %s\"><strong>%s</strong>", good ? "good" : "poor", headline));
    reasons.forEach(reason -> body.append(format("<p>%s</p>", reason)));
    body.append("</div>\n");
    return this;
  }

  /** Adds a row of headline figures. */
  public Page tiles(List<Tile> tiles) {
    body.append("<div class=\"tiles\">");
    tiles.forEach(tile -> body.append(format("<div><b>%s</b>%s</div>", tile.value, tile.meaning)));
    body.append("</div>\n");
    return this;
  }

  /** Starts a section. */
  public Page section(String heading) {
    body.append(format("<h2>%s</h2>\n", heading));
    return this;
  }

  /** Adds a paragraph. */
  public Page paragraph(String text) {
    body.append(format("<p>%s</p>\n", text));
    return this;
  }

  /** Adds a paragraph that is marked as a warning. */
  public Page warning(String text) {
    body.append(format("<p class=\"warning\">%s</p>\n", text));
    return this;
  }

  /** Adds a table. Columns of numbers are set to the right. */
  public Page table(List<String> header, List<List<String>> rows) {
    return table(header, rows, -1);
  }

  /** Adds a table in which one row stands out. */
  public Page table(List<String> header, List<List<String>> rows, int marked) {
    body.append("<div class=\"table\"><table>\n<tr>");
    String[] kinds = new String[header.size()];
    for (int c = 0; c < kinds.length; c++) {
      int column = c;
      boolean numbers = rows.stream().allMatch(row -> row.get(column).matches("([-–+<>≥.\\d].*)?"));
      kinds[c] = numbers && c > 0 ? "number" : "text";
      body.append(format("<th class=\"%s\">%s</th>", kinds[c], header.get(c)));
    }
    for (int r = 0; r < rows.size(); r++) {
      body.append(r == marked ? "</tr>\n<tr class=\"marked\">" : "</tr>\n<tr>");
      for (int c = 0; c < kinds.length; c++) {
        body.append(format("<td class=\"%s\">%s</td>", kinds[c], rows.get(r).get(c)));
      }
    }
    body.append("</tr>\n</table></div>\n");
    return this;
  }

  /** Adds figures side by side, as far as the window's width allows. */
  public Page figures(PageElement... figures) {
    body.append("<div class=\"figures\">\n");
    for (PageElement figure : figures) {
      body.append(figure.html());
    }
    body.append("</div>\n");
    return this;
  }

  /** The whole page. */
  public String html() {
    return format(HEAD, title)
        + ("<style>\n" + style() + "</style></head>\n")
        + ("<body><main>\n" + body + "</main></body></html>\n");
  }

  /** Writes the page. An existing file stays whole until the new one is complete. */
  public void write(Path file) {
    AtomicFile.write(file, out -> out.write(html().getBytes(UTF_8)));
  }

  private static String style() {
    try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream("page.css"))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
