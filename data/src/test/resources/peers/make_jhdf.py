"""Writes jhdf.h5: one small matrix, in each of the ways that jhdf's public API does not read."""
import h5py
import numpy as np

x = np.array([[1, 2], [3, 4]], "f4")

with h5py.File("jhdf.h5", "w", libver="latest") as f:
    f["virtual/x"] = x
    layout = h5py.VirtualLayout((2, 2), "f4")
    layout[:] = h5py.VirtualSource(".", "virtual/x", (2, 2))
    f.create_virtual_dataset("virtual/other", layout)
    f.create_dataset("flag/x", data=x).attrs["flag"] = True
    f["named/type"] = np.dtype("f4")
    f.create_dataset("named/x", data=x, dtype=f["named/type"])
    f.create_dataset("wider/x", data=x, chunks=(1, 1), maxshape=(2, None))
    f.create_dataset("spare/x", data=x, chunks=(1, 1), maxshape=(None, 5))
