package io.sparsefold.eval.internal.page;

import static io.sparsefold.eval.internal.page.Markup.format;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.List;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Grids of small grey pictures, each grid one PNG inside the page. */
public final class ImageGrid extends PageElement {
  private final StringBuilder html = new StringBuilder();
  private final int width;
  private final int height;

  /** Starts a figure of pictures of the given size in pixels. */
  public ImageGrid(String title, int width, int height) {
    this.width = width;
    this.height = height;
    html.append(format("<figure><figcaption>%s</figcaption>", title));
  }

  /** Adds a grid. A picture's values run line after line, from 0 for black to 1 for white. */
  public ImageGrid grid(String caption, List<float[]> pictures, int across) {
    int down = Math.max(1, (pictures.size() + across - 1) / across);
    BufferedImage image =
        new BufferedImage(across * (width + 1), down * (height + 1), BufferedImage.TYPE_INT_ARGB);
    for (int p = 0; p < pictures.size(); p++) {
      for (int at = 0; at < width * height; at++) {
        int grey = Math.max(0, Math.min(255, Math.round(255 * pictures.get(p)[at])));
        int x = p % across * (width + 1) + at % width;
        int y = p / across * (height + 1) + at / width;
        image.setRGB(x, y, 0xFF000000 | grey * 0x010101);
      }
    }
    html.append(
        format(
            "<p>%s</p><img alt=\"%s\" src=\"data:image/png;base64,%s\">",
            caption, caption, png(image)));
    return this;
  }

  @Override
  String html() {
    return html + "</figure>\n";
  }

  private static String png(BufferedImage image) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "png", out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }
}
