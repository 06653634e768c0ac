package io.sparsefold.images;

import java.nio.file.Path;
import java.util.OptionalDouble;

/**
 * One restored image. The scores are there if a clean image was given, and are of the pixels as
 * they were written. A PSNR is absent if it is infinite, and SSIM if a side is under 7 pixels.
 *
 * @param noise the standard deviation that was given or estimated, in the input's units
 * @param missing the number of pixels that were filled in
 * @param inputPsnr the input's own PSNR, unless it has holes
 */
public record Restored(
    Path input,
    Path output,
    double noise,
    long missing,
    OptionalDouble inputPsnr,
    OptionalDouble psnr,
    OptionalDouble ssim) {}
