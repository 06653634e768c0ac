"""Writes the image files of ImagesTest into this folder, with tifffile and Pillow."""
import numpy as np
from PIL import Image, ImageCms
from tifffile import imwrite

ramp = np.add.outer(np.arange(18), np.arange(20))
grey = (7 * ramp).astype("u1")
deep = grey.astype("u2") * 257


def tiff(name, pixels, compression="zlib", **options):
    imwrite(name + ".tif", pixels, compression=compression, **options)


tiff("int8", (7 * ramp - 128).astype("i1"))
tiff("int16", (64 * ramp - 1000).astype("i2"))
tiff("uint32", (10**8 * ramp).astype("u4"))
tiff("float32", (16.5 * ramp - 5).astype("f4"), tile=(16, 16))
tiff("float64-rgb", np.dstack([16.5 * ramp - 5] * 3), photometric="rgb")
tiff("big", grey, bigtiff=True)
tiff("predictor16", deep, predictor=True)
tiff("tiles", grey, tile=(16, 16))
tiff("palette", ramp.astype("u1"), colormap=np.tile(256 * np.arange(256, dtype="u2"), (3, 1)))
tiff("cmyk16", np.dstack([65535 - deep] * 3 + [0 * deep]), photometric="separated")
tiff("white-is-zero", 255 - grey, photometric="miniswhite")
tiff("rgb-and-extra", np.dstack([grey] * 3 + [0 * grey]), photometric="rgb", extrasamples=[0])

imwrite("imagej.tif", np.stack([grey] * 2), imagej=True, truncate=True)
tiff("float16", grey.astype("f2"))
tiff("bands", np.dstack([grey] * 3), photometric="minisblack", planarconfig="contig")
tiff("lzma", grey, compression="lzma")
tiff("big-float", grey.astype("f4"), bigtiff=True)
for ending in ("gif", "png"):
    frames = [Image.fromarray(grey), Image.fromarray(255 - grey)]
    frames[0].save("animated." + ending, save_all=True, append_images=frames[1:])

# sRGB with its red and blue swapped, which no decoder could apply unnoticed.
profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
profile = profile.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")
for ending in ("jpg", "png"):
    Image.new("RGB", (8, 8), (60, 120, 180)).save("profile." + ending, icc_profile=profile)
