"""Writes an .h5ad file of cells that are mixed from real ones, so that it has their structure at any size.

Usage: mix.py CELLS.npz LABELS.tsv ROWS FILE.h5ad [RARE...]

A new cell takes a random share of the counts of one real cell, and the rest from another of the same label.
Each RARE label gets one row in a thousand. The new cells' labels go to FILE.labels.
"""
import sys

import h5py
import numpy as np
import pandas as pd
import scipy.sparse

source, sheet, rows, path = sys.argv[1], sys.argv[2], int(sys.argv[3]), sys.argv[4]
cells = scipy.sparse.load_npz(source).astype("int32")
barcodes, genes = (open(source.removesuffix(".npz") + suffix).read().split("\n")[:-1] for suffix in (".rows.txt", ".cols.txt"))
labels, kinds = pd.read_csv(sheet, sep="\t", index_col=0).label[barcodes].factorize()
rare = [kinds.get_loc(kind) for kind in sys.argv[5:]]
common = np.flatnonzero(~np.isin(labels, rare))
made = []
peers = [np.flatnonzero(labels == label) for label in range(labels.max() + 1)]
random = np.random.default_rng(1)


def thinned(chosen, shares):
    part = cells[chosen]
    part.data = random.binomial(part.data, np.repeat(shares, np.diff(part.indptr)))
    return part


def append(dataset, values):
    dataset.resize((len(dataset) + len(values),))
    dataset[-len(values):] = values


with h5py.File(path, "w") as file:
    # Resizable, and so chunked, as anndata has them.
    data, indices, indptr = (
        file.create_dataset("X/" + name, (length,), dtype, maxshape=(None,), chunks=(1 << 16,))
        for name, length, dtype in (("data", 0, "float32"), ("indices", 0, "int32"), ("indptr", 1, "int32"))
    )
    for start in range(0, rows, 10000):
        first = common[random.integers(len(common), size=min(10000, rows - start))]
        for i, label in enumerate(rare):
            first[i::1000] = random.choice(peers[label], size=len(first[i::1000]))
        made.extend(kinds[labels[first]])
        second = [random.choice(peers[label]) for label in labels[first]]
        shares = random.uniform(size=len(first))
        mixed = thinned(first, shares) + thinned(second, 1 - shares)
        mixed.eliminate_zeros()
        mixed.sort_indices()
        append(indptr, len(data) + mixed.indptr[1:])
        append(data, mixed.data)
        append(indices, mixed.indices)
    file["X"].attrs.update({"encoding-type": "csr_matrix", "encoding-version": "0.1.0", "shape": (rows, len(genes))})
    for frame, names in ("obs", [f"cell{i}" for i in range(rows)]), ("var", genes):
        file[frame + "/_index"] = names
        file[frame + "/_index"].attrs.update({"encoding-type": "string-array", "encoding-version": "0.2.0"})
        file[frame].attrs.update({"_index": "_index", "column-order": [], "encoding-type": "dataframe", "encoding-version": "0.2.0"})
    file.attrs.update({"encoding-type": "anndata", "encoding-version": "0.1.0"})

pd.Series(made, index=[f"cell{i}" for i in range(rows)], name="label").to_csv(path.removesuffix(".h5ad") + ".labels", sep="\t")
