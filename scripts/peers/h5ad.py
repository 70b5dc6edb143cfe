"""Reads the arrays of an .h5ad file with h5py, or writes such a file.

Usage: h5ad.py FILE.h5ad [MATRIX.npz none|gzip]
"""
import sys

import h5py

if len(sys.argv) == 2:
    with h5py.File(sys.argv[1]) as file:
        arrays = [file[name][:] for name in ("X/data", "X/indices", "X/indptr", "obs/_index", "var/_index")]
    sys.exit()

import scipy.sparse

matrix = scipy.sparse.load_npz(sys.argv[2]).astype("float32")
with h5py.File(sys.argv[1], "w") as file:
    for name in "data", "indices", "indptr":  # resizable, and so chunked, as anndata has them
        file.create_dataset("X/" + name, data=getattr(matrix, name), maxshape=(None,), compression={"none": None}.get(sys.argv[3], sys.argv[3]))
    file["X"].attrs["encoding-type"] = "csr_matrix"
    for frame, size in zip(("obs", "var"), matrix.shape):
        file[frame + "/_index"] = [f"{frame}{i}" for i in range(size)]
        file[frame].attrs["_index"] = "_index"
