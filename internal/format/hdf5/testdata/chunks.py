"""Writes the files of chunk_test.go with h5py and PyTables: chunks.py DIR [large]

Element k of every dataset is value(k). Where the name starts with "holes", only every
thousandth element and the last were written, and the others are the fill value, 7.
"""
import ctypes
import subprocess
import sys

import h5py
import numpy as np
import tables

out, large = sys.argv[1], len(sys.argv) > 2


def values(shape, dtype="i2"):
    k = np.arange(np.prod(shape))
    return np.where(k % 9000 < 300, (k % 9000) ** 2 % 251, k // 700 % 5).reshape(shape).astype(dtype)


with h5py.File(f"{out}/indexes.h5", "w", libver="latest") as f:
    def put(name, shape, chunks, **more):
        f.create_dataset(name, data=values(shape), chunks=chunks, **more)

    def holes(name, n, **more):
        d = f.create_dataset("holes-" + name, (n,), "i2", chunks=(1,), fillvalue=7, **more)
        want = values((n,))
        for k in [*range(0, n, 1000), n - 1]:
            d[k] = want[k]

    for suffix, packing in ("", {}), ("-gzip", dict(compression="gzip", shuffle=True)):
        put("single" + suffix, (5, 7), (5, 7), **packing)
        put("fixed" + suffix, (5, 7), (2, 3), maxshape=(9, 14), **packing)
        put("rows" + suffix, (90, 7), (1, 3), maxshape=(None, 9), **packing)
        put("columns" + suffix, (5, 7), (2, 3), maxshape=(9, None), **packing)
        put("tree" + suffix, (21, 23), (2, 2), maxshape=(None, None), **packing)
        if large:
            put("fixed-pages" + suffix, (5000,), (2,), **packing)
            put("extensible-pages" + suffix, (140000,), (1,), maxshape=(None,), **packing)
            put("tree-deep" + suffix, (150, 150), (1, 1), maxshape=(None, None), **packing)
            holes("extensible" + suffix, 600000, maxshape=(None,), **packing)
    holes("fixed", 1030)

    early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    put("implicit", (5, 7), (2, 3), maxshape=(9, 14), dcpl=early)

    edges = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    edges.set_chunk((2, 3))
    edges.set_deflate(4)
    assert ctypes.CDLL(h5py.h5p.__file__).H5Pset_chunk_opts(ctypes.c_int64(edges.id), 2) == 0
    space = h5py.h5s.create_simple((5, 7))
    h5py.Dataset(h5py.h5d.create(f.id, b"raw-edges", h5py.h5t.STD_I16LE, space, edges))[:] = values((5, 7))

with tables.open_file(f"{out}/blosc.h5", "w") as f:
    for codec in tables.blosc_compressor_list():
        for shuffle in "none", "byte", "bit":
            sizes = [(10000, "i2", 5)]
            if large:
                sizes += [(n, t, c) for n in (9, 1003, 300000, 300001) for t in ("u1", "f4", "f8") for c in (1, 9)]
            for n, dtype, level in sizes:
                filters = tables.Filters(level, "blosc:" + codec, shuffle == "byte", shuffle == "bit")
                name = f"{codec}_{shuffle}_{n}_{dtype}_{level}"
                f.create_carray("/", name, obj=values((n,), dtype), chunkshape=(n,), filters=filters)

with h5py.File(f"{out}/zstd.h5", "w") as f:
    for name, n, sized in ("sized", 10000, True), ("streamed", 10000, False):
        raw = values((n,)).tobytes()
        command = ["zstd", "-c"] + [f"--stream-size={len(raw)}"] * sized
        d = f.create_dataset(name, (n,), "i2", chunks=(n,), compression=32015, allow_unknown_filter=True)
        d.id.write_direct_chunk((0,), subprocess.run(command, input=raw, capture_output=True, check=True).stdout)
