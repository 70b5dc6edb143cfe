"""Writes the files of metadata_test.go into the current directory."""
import gzip
import io

import h5py
import numpy as np

for name, options in {"earliest": {}, "v108": {"libver": ("v108", "v108"), "userblock_size": 1024},
                      "latest": {"libver": "latest", "track_order": True}}.items():
    content = io.BytesIO()
    with h5py.File(content, "w", **options) as file:
        file["type"] = np.dtype("i2")
        file.create_dataset("data", data=[7], dtype=file["type"])
        file["data"].attrs["mark"] = 7
        file.attrs.create("typed", 7, dtype=file["type"])
        file.attrs["long"] = np.arange(1000)
        for i in range(100):
            file.attrs[f"a{i}"] = i
        group = file.create_group("many")
        for i in range(2000):
            group[f"γ{i}" + "x" * 300] = file["data"]
        file["soft"] = h5py.SoftLink("group/up")
        file["group/up"] = h5py.SoftLink("/data")
        file["loop"] = h5py.SoftLink("loop")
    with open(f"metadata-{name}.h5.gz", "wb") as out:
        out.write(gzip.compress(content.getvalue(), mtime=0))
