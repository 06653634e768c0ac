package io.sparsefold.images.internal.restore;

import java.awt.color.ColorSpace;
import java.awt.color.ICC_ColorSpace;
import java.awt.color.ICC_Profile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.zip.DeflaterInputStream;
import java.util.zip.InflaterInputStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;

/**
 * Carries an RGB image's ICC profile to its restoration, whose colours would else look different.
 * ImageIO takes that of a JPEG or TIFF for its colour space, but leaves a PNG's in its metadata.
 */
final class ColourProfile {
  private static final String PNG = "javax_imageio_png_1.0";
  private static final int MAX_BYTES = 1 << 24;

  private ColourProfile() {}

  /** The colour space of a file: sRGB, unless it has a sound profile of another. */
  static ColorSpace of(Path file) {
    List<ColorSpace> spaces = new ArrayList<>();
    try (ImageInputStream in = new FileImageInputStream(file.toFile())) {
      Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
      if (readers.hasNext()) {
        collect(readers.next(), in, spaces);
      }
    } catch (IOException | IllegalArgumentException damaged) {
      spaces.clear(); // As viewers do. Damage to the pixels is for the decoder to find.
    }
    return spaces.stream()
        .filter(space -> space instanceof ICC_ColorSpace && !space.isCS_sRGB())
        .filter(space -> space.getType() == ColorSpace.TYPE_RGB)
        .findFirst()
        .orElse(ColorSpace.getInstance(ColorSpace.CS_sRGB));
  }

  /** Adds a colour space to the metadata of a PNG. */
  static void addToPng(ICC_ColorSpace space, IIOMetadata metadata) throws IOException {
    IIOMetadataNode chunk = new IIOMetadataNode("iCCP");
    chunk.setAttribute("profileName", "ICC profile");
    chunk.setAttribute("compressionMethod", "deflate");
    try (InputStream in =
        new DeflaterInputStream(new ByteArrayInputStream(space.getProfile().getData()))) {
      chunk.setUserObject(in.readAllBytes());
    }
    IIOMetadataNode root = new IIOMetadataNode(PNG);
    root.appendChild(chunk);
    metadata.mergeTree(PNG, root);
  }

  private static void collect(ImageReader reader, ImageInputStream file, List<ColorSpace> spaces)
      throws IOException {
    try {
      reader.setInput(file);
      if (!reader.getFormatName().equalsIgnoreCase("png")) {
        Iterator<ImageTypeSpecifier> types = reader.getImageTypes(0);
        types.forEachRemaining(type -> spaces.add(type.getColorModel().getColorSpace()));
        return;
      }
      IIOMetadataNode chunks = (IIOMetadataNode) reader.getImageMetadata(0).getAsTree(PNG);
      if (chunks.getElementsByTagName("iCCP").item(0) instanceof IIOMetadataNode chunk) {
        try (var in =
            new InflaterInputStream(new ByteArrayInputStream((byte[]) chunk.getUserObject()))) {
          spaces.add(new ICC_ColorSpace(ICC_Profile.getInstance(in.readNBytes(MAX_BYTES))));
        }
      }
    } finally {
      reader.dispose();
    }
  }
}
