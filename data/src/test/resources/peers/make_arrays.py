"""Writes the tensors, growable HDF5, Spark-style Parquet and images in this folder."""
import decimal
import uuid

import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import safetensors.torch
import torch
from PIL import Image, ImageOps

x = np.array([[1.5, 0, 0, -2], [0, 0, 0, 0], [0, 3, 0.25, 0], [4, 0, 0, 5]])

types = "float64 float32 float16 bfloat16 float8_e4m3fn float8_e5m2".split()
tensors = {name: torch.tensor(x).to(getattr(torch, name)) for name in types}
safetensors.torch.save_file(tensors, "types.safetensors", {"format": "pt"})

with h5py.File("growable.h5", "w", libver="latest") as f:
    f.attrs["flag"] = True
    limits = {"fixed": (9, 7), "rows": (None, 7), "columns": (5, None), "tree": (None, None)}
    for name, limit in limits.items():
        f.create_dataset(name, data=x, chunks=(3, 1), maxshape=limit).attrs["flag"] = True
    f.create_dataset("far", data=x, chunks=(1, 1), maxshape=(None, 90), compression="lzf", fletcher32=True)
    f.create_dataset("single", data=x, chunks=(4, 4), compression="gzip")
    f["type"] = np.dtype("f4")
    f.create_dataset("named", data=x, dtype=f["type"])
    f.create_dataset("unfinished", (3, 1), "f4", chunks=(1, 1), fillvalue=7)[1] = 1
    f.create_dataset("scaled", data=x, scaleoffset=2)
    layout = h5py.VirtualLayout((4, 4), "f8")
    layout[:] = h5py.VirtualSource(".", "fixed", (4, 4))
    f.create_virtual_dataset("virtual", layout)
    f["ids"] = np.array([2**64 - 1 - i for i in range(4)], "u8")
    f["offset"] = x + 1e9

sparse = lambda row: {"type": 0, "size": 4, "indices": np.flatnonzero(row), "values": row[row != 0]}
dense = lambda row: {"type": 1, "size": None, "indices": None, "values": row}
table = {
    "features": [sparse(x[0]), sparse(x[1]), dense(x[2]), sparse(x[3])],
    "decimal": [decimal.Decimal(10**20 + i) for i in range(4)],
    "uuid": pa.array([uuid.UUID(int=2**127 + i).bytes for i in range(4)], pa.uuid()),
}
pq.write_table(pa.table(table), "vectors.parquet", store_schema=False)

upright = Image.fromarray(np.array([[10, 20, 30], [40, 50, 60]], "u1"))
for orientation in range(1, 9):
    stored = upright.copy()
    stored.getexif()[274] = {6: 8, 8: 6}.get(orientation, orientation)
    exif = Image.Exif()
    exif[274] = orientation
    ImageOps.exif_transpose(stored).save(f"exif{orientation}.png", exif=exif)
upright.save("pages.tif", save_all=True, append_images=[upright.rotate(180)])
Image.new("CMYK", (1, 1), (255, 0, 0, 51)).save("cmyk.jpg", quality=100)
Image.frombytes("LA", (3, 1), bytes([0, 255, 0, 0, 0, 51])).save("alpha.png")
