package io.sparsefold.data.internal.images;

import com.drew.imaging.ImageMetadataReader;
import com.drew.imaging.ImageProcessingException;
import com.drew.metadata.exif.ExifIFD0Directory;
import com.twelvemonkeys.imageio.metadata.CompoundDirectory;
import com.twelvemonkeys.imageio.metadata.Directory;
import com.twelvemonkeys.imageio.metadata.Entry;
import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import com.twelvemonkeys.imageio.metadata.tiff.TIFFReader;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.imageio.stream.ImageInputStream;

/**
 * What a file says of one of its images, and ImageIO does not heed.
 *
 * @param index its place in the file
 * @param kind that of its {@link SampleType}
 * @param opaque whether it has a fourth channel that is not alpha
 */
record ImagePage(int index, Orientation orientation, char kind, boolean opaque) {
  /** The bits of a TIFF's subfile type that mark a thumbnail or a mask. */
  private static final int PREVIEW = 0b101;

  private static final Pattern IMAGE_J = Pattern.compile("(?s)ImageJ=.*\\bimages=(\\d{1,9})");

  /** The one page of a file that is no TIFF. Damage is left for the decoder to find. */
  static ImagePage of(Input input) {
    Integer tag;
    try (InputStream in = input.stream()) {
      ExifIFD0Directory exif =
          ImageMetadataReader.readMetadata(in).getFirstDirectoryOfType(ExifIFD0Directory.class);
      tag = exif == null ? null : exif.getInteger(TIFF.TAG_ORIENTATION);
    } catch (ImageProcessingException | IOException e) {
      tag = null;
    }
    return new ImagePage(0, Orientation.of(tag == null ? 1 : tag), 'u', false);
  }

  /** The pages of a TIFF, without its thumbnails and masks. */
  static List<ImagePage> ofTiff(ImageInputStream stream) throws IOException {
    CompoundDirectory all = (CompoundDirectory) new TIFFReader().read(stream);
    int count = all.directoryCount();
    Entry description = all.getEntryById(TIFF.TAG_IMAGE_DESCRIPTION);
    Matcher stack = IMAGE_J.matcher(description == null ? "" : description.getValueAsString());
    refuseIf(
        stack.lookingAt() && Integer.parseInt(stack.group(1)) > count,
        "an ImageJ stack that has no directory for each image");
    List<ImagePage> pages = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      if (count == 1 || (tag(all.getDirectory(i), TIFF.TAG_SUBFILE_TYPE, 0) & PREVIEW) == 0) {
        pages.add(of(i, all.getDirectory(i)));
      }
    }
    refuseIf(pages.isEmpty(), "no page at full resolution");
    return pages;
  }

  /** Refuses what the decoders would get wrong, or would take for damage. */
  private static ImagePage of(int index, Directory tags) {
    int format = tag(tags, TIFF.TAG_SAMPLE_FORMAT, 1);
    SampleType type =
        new SampleType(
            format == 3 ? 'f' : format == 2 ? 'i' : 'u', tag(tags, TIFF.TAG_BITS_PER_SAMPLE, 1));
    refuseIf(format > 4, "complex samples");
    refuseIf(
        !type.isScaled() && !type.toString().matches("float(32|64)|u?int(8|16|32)"),
        type + " samples");
    int photometric = tag(tags, TIFF.TAG_PHOTOMETRIC_INTERPRETATION, 1);
    int colours =
        switch (photometric) {
          case 0, 1, 3 -> 1; // Inverted grey, grey and a palette.
          case 2, 6, 8 -> 3; // RGB, YCbCr and Lab.
          case 5 -> 4; // CMYK.
          default -> 0;
        };
    refuseIf(colours == 0, "the photometric interpretation " + photometric);
    refuseIf(
        !type.isScaled() && photometric != 1 && photometric != 2,
        type + " samples that are not plain grey or RGB");
    int further = tag(tags, TIFF.TAG_SAMPLES_PER_PIXEL, 1) - colours;
    boolean opaque = tag(tags, TIFF.TAG_EXTRA_SAMPLES, 1) == 0;
    refuseIf(
        further > 1 || (further > 0 && opaque && colours != 3),
        "channels that are neither colour nor alpha");
    return new ImagePage(
        index, Orientation.of(tag(tags, TIFF.TAG_ORIENTATION, 1)), type.kind(), opaque);
  }

  private static void refuseIf(boolean has, String feature) {
    if (has) {
      throw new InputException(
          "it is a TIFF with %s, which cannot be read; save it as a plain TIFF, or as npy"
              .formatted(feature));
    }
  }

  /** A tag's first value. */
  private static int tag(Directory tags, int tag, int absent) {
    Entry entry = tags.getEntryById(tag);
    Object value = entry == null ? absent : entry.getValue();
    return ((Number) (value.getClass().isArray() ? Array.get(value, 0) : value)).intValue();
  }
}
