"""Prints the nonzeros of a count file as sample, feature, value, read by the usual library.

Usage: entries.py FILE [LAYER or GENOME]
"""
import glob
import io
import os
import sys
import warnings
import zipfile

import h5py
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse as sp

warnings.simplefilter("ignore")
path, choice = sys.argv[1], (sys.argv[2:] or [None])[0]


def table(path, **options):
    return pd.read_csv(path, **{"sep": "\t", "header": None, "keep_default_na": False, "dtype": {0: str}, **options})


def tenx_directory():
    (features,) = [table(f) for f in glob.glob(path + "/*") if "features" in f or "genes" in f]
    keep = (features[2] == "Gene Expression").to_numpy() if 2 in features else slice(None)
    matrix = scipy.io.mmread(glob.glob(path + "/matrix*")[0]).tocsr()
    return matrix[keep].T, table(glob.glob(path + "/barcodes*")[0])[0], features[0][keep]


def tenx_h5():
    file = h5py.File(path)
    group = file[choice or list(file)[0]]
    ids = group["genes"] if "genes" in group else group["features/id"]
    matrix = sp.csc_matrix((group["data"], group["indices"], group["indptr"]), shape=group["shape"])
    return matrix.T, group["barcodes"].asstr()[:], ids.asstr()[:]


def h5ad():
    import anndata
    data = anndata.read_h5ad(path)
    if choice == "raw":
        return data.raw.X, data.obs_names, data.raw.var_names
    return data.layers[choice] if choice else data.X, data.obs_names, data.var_names


def biom_table():
    import biom
    if path.endswith(".qza"):
        archive = zipfile.ZipFile(path)
        (member,) = [n for n in archive.namelist() if n.endswith("data/feature-table.biom")]
        loaded = biom.Table.from_hdf5(h5py.File(io.BytesIO(archive.read(member))))
    else:
        loaded = biom.load_table(path)
    return loaded.matrix_data.T, loaded.ids(), loaded.ids("observation")


def with_lists():
    stem = os.path.splitext(path.removesuffix(".gz"))[0]
    rows, cols = (".rows", ".cols") if os.path.exists(stem + ".rows.txt") else (".barcodes", ".genes")
    matrix = sp.load_npz(path) if path.endswith(".npz") else scipy.io.mmread(path)
    assert not path.endswith(".npz") or (matrix.format == "csr" and matrix.has_canonical_format)
    names = table(stem + rows + ".txt")[0], table(stem + cols + ".txt")[0]
    assert matrix.shape == tuple(map(len, names))
    return matrix, *names


def text():
    frame = table(path, sep="," if path.endswith(".csv") else "\t", header=0, index_col=0, skiprows=int(choice or 0))
    if "count" in frame:
        frame = frame.pivot(columns="cell", values="count").fillna(0)
    frame = frame.drop(columns=["Gene", "GENE", "taxonomy", "Chr", "Start", "End", "Strand", "Length"], errors="ignore")
    return frame.to_numpy().T, frame.columns, frame.index


readers = {".h5": tenx_h5, ".h5ad": h5ad, ".biom": biom_table, ".qza": biom_table, ".mtx": with_lists, ".npz": with_lists}
read = tenx_directory if os.path.isdir(path) else readers.get(os.path.splitext(path.removesuffix(".gz"))[1], text)
matrix, rows, cols = read()
matrix, rows, cols = sp.coo_matrix(matrix), list(rows), list(cols)
sys.stdout.writelines(f"{rows[i]}\t{cols[j]}\t{v:.7g}\n" for i, j, v in zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.astype(np.float64).tolist()) if v)
