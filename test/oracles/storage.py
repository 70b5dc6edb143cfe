"""Writes one matrix into DIR as .h5ad files, in every way of storing that the reader knows.

Usage: storage.py DIR [small]

DIR/want.tsv has the entries. Files named refused-WORD must be refused with that word.
With "small" it writes the few files of testdata/containers instead.
"""
import os
import sys

import h5py
import numpy as np
import scipy.sparse as sp

os.chdir(sys.argv[1])
small = len(sys.argv) > 2
rng = np.random.default_rng(1)
dense = rng.poisson(0.5, (5, 7) if small else (300, 170)) * rng.integers(1, 9, (1, 7 if small else 170))
dense[2] = 0
cells, genes = [f"célula {i}" for i in range(len(dense))], [f"g{j}" for j in range(dense.shape[1])]
with open("want.tsv", "w", encoding="utf-8") as want:
    want.writelines(f"{cells[i]}\t{genes[j]}\t{dense[i, j]}\n" for i, j in zip(*dense.nonzero()))


def start(name, fixed=False, **options):
    file = h5py.File(name + ".h5ad", "w", **options)
    for frame, names in ("obs", cells), ("var", genes):
        group = file.create_group(frame)
        group.attrs["_index"] = np.bytes_("name") if fixed else "name"
        group.attrs["column-order"] = ["kind", "ok", "size"] if frame == "obs" else []
        group["name"] = np.char.encode(names, "utf-8") if fixed else np.array(names, dtype=h5py.string_dtype())
    obs = file["obs"]
    obs["kinds"] = np.array(["B", "T\tcell"], dtype=h5py.string_dtype())
    obs["kind"] = (np.arange(len(cells)) % 3 - 1).astype("i1")
    obs["kind"].attrs["categories"] = obs["kinds"].ref
    obs["ok"] = np.arange(len(cells)) == 1
    obs["size"] = np.r_[np.nan, 0.1, np.arange(2, len(cells))].astype("f4")
    return file


def sparse(file, dtype="f4", index="i4", kind=sp.csr_matrix, **options):
    matrix, group = kind(dense), file.create_group("X")
    group.attrs["encoding-type"] = matrix.format + "_matrix"
    for name, values in ("data", matrix.data.astype(dtype)), ("indices", matrix.indices.astype(index)), ("indptr", matrix.indptr):
        group.create_dataset(name, data=values, **options)
    return file


sparse(start("gzip"), compression="gzip", shuffle=True, fletcher32=True, chunks=(5,)).close()  # a B-tree of three levels
sparse(start("lzf", fixed=True), ">i2", "u8", sp.csc_matrix, compression="lzf").close()
with start("dense") as file:
    file.create_dataset("X", data=dense.astype("f2"), chunks=(3, 4), compression="gzip")
if small:
    sys.exit()

for dtype in "i1 u1 <u2 >i4 <u4 >u8 <i8 >f4 <f8 >f8".split():
    sparse(start("type" + dtype.replace("<", "-le-").replace(">", "-be-")), dtype).close()
sparse(start("lzf-incompressible"), "f8", compression="lzf", chunks=(1,), shuffle=True).close()
sparse(start("odd-checksum"), "u1", fletcher32=True, chunks=(101,)).close()
with start("contiguous") as file:
    file["X"] = dense
with start("holes") as file:  # chunks of the fill value are never written
    x = file.create_dataset("X", dense.shape, "i4", chunks=(1, 2), fillvalue=1)
    for i, j in np.ndindex(dense.shape[0], dense.shape[1] // 2):
        if (dense[i, 2 * j:2 * j + 2] != 1).any():
            x[i, 2 * j:2 * j + 2] = dense[i, 2 * j:2 * j + 2]
with start("compact") as file:
    plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    plist.set_layout(h5py.h5d.COMPACT)
    h5py.h5d.create(file.id, b"X", h5py.h5t.STD_U8LE, h5py.h5s.create_simple(dense.shape), plist).write(h5py.h5s.ALL, h5py.h5s.ALL, dense.astype("u1"))
with sparse(start("crowded")) as file:  # a large group, a long header, and objects to pass over
    for i in range(3000):
        file[f"A{i}"] = file[f"z{i}"] = i
    for i in range(200):
        file["X"].attrs[f"a{i}"] = np.arange(i)
    file["X"].attrs["record"] = file["record"] = np.zeros(2, "i4,f8")
    file["nowhere"] = h5py.SoftLink("/absent")
    file["obs"]["größe"] = 1

sparse(start("v108", libver=("v108", "v108"), userblock_size=512)).close()
sparse(start("track_order", track_order=True)).close()
sparse(start("refused-scale-offset"), "i4", scaleoffset=0).close()
with start("refused-compound") as file:
    file["X"] = np.zeros(dense.shape, "i4,i4")
with start("refused-link") as file:
    file["X"] = h5py.ExternalLink("other.h5", "/X")
