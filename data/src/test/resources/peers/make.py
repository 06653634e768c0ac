"""Writes the files in this folder: one small matrix, as other programs save it."""
import h5py
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

x = np.array([[1.5, 0, 0, -2], [0, 0, 0, 0], [0, 3, 0.25, 0], [4, 0, 0, 5]])
y = ["é", "b", "b", "é"]
s = scipy.sparse.csr_matrix(x)

for layout in ["csr", "csc", "coo", "dia"]:
    scipy.sparse.save_npz(layout + ".npz", s.asformat(layout))
scipy.sparse.save_npz("bsr.npz", s.tobsr((2, 2)))
np.savez_compressed("dense.npz", x=np.asfortranarray(x.astype(">f2")), y=y)

variables = {"x": x, "s": s, "t": {"x": x.astype("f4")}, "z": x * 1j}
scipy.io.savemat("v6.mat", variables)
scipy.io.savemat("v7.mat", variables, do_compression=True)

with h5py.File("groups.h5", "w", libver="latest") as f:
    f["g/plain"] = x.astype(">f4")
    f.create_dataset("g/chunked", data=x, chunks=(3, 3), compression="gzip")
    f["y"] = y
    f.create_dataset("unfinished", (4, 4), "f4", chunks=(2, 4), fillvalue=7)[:2] = 1
    f.create_dataset("huge", (2**30, 256), "f4", chunks=(1, 256), compression="gzip", maxshape=(None, 256))[0] = 1
    cells = f.create_group("cells")
    cells.attrs.update({"encoding-type": "csr_matrix", "shape": x.shape})
    cells["data"], cells["indices"], cells["indptr"] = s.data, s.indices, s.indptr

table = pd.DataFrame(x, columns=list("abcd"), index=[7, 5, 9, 2]).assign(y=y)
table.to_parquet("snappy.parquet", compression="snappy", write_page_checksum=True)
table.to_parquet("zstd.parquet", compression="zstd", data_page_version="2.0")
lists = pd.DataFrame({"id": [10, 11, 12, 13], "e": list(x.astype("f4"))})
lists.to_parquet("lists.parquet", compression="gzip", row_group_size=3)
table.mask(table == 3).to_parquet("null.parquet", compression="lz4")

at = pd.to_datetime(["2024-02-29 13:05:07.25"])
times = pd.DataFrame({"x": 1.0, "at": at, "utc": at.tz_localize("UTC"), "day": at.date, "time": at.time})
times.to_parquet("times.parquet")
times[["x", "at"]].to_parquet("int96.parquet", use_deprecated_int96_timestamps=True)

pd.DataFrame({"v": [[1.5, None, 3.0], [4.5, 5, 6], [None, 8, None], None]}).to_parquet("gap-lists.parquet")
