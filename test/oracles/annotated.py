"""Writes typed.h5ad, two.h5mu and layers.loom of testdata/annotated into the current directory."""
import anndata
import h5py
import numpy as np
import pandas as pd
from anndata.experimental import write_elem
from scipy import sparse

obs = pd.DataFrame({
    "stage": pd.Categorical(["late", None], ["early", "late"], ordered=True),
    "n": pd.array([None, 3], "Int64"),
    "x": [0.1, 2.0],
    "ok": [True, False],
}, index=["c1", "c2"])
var = pd.DataFrame({"feature_name": ["A", "A", None]}, index=["e1", "e2", "e3"])
rna = anndata.AnnData(sparse.csc_matrix(np.float32([[1, 2, 0], [0, 0, 3]])), obs, var)
protein = anndata.AnnData(np.float32([[7], [8]]), obs[[]], pd.DataFrame({"gene_ids": ["p1"]}, index=["CD3"]))
rna.raw = protein
rna.write_h5ad("typed.h5ad")

with h5py.File("two.h5mu", "w") as f:
    write_elem(f, "mod", {"prot": protein, "rna": anndata.AnnData(rna.X, obs[[]], var[[]])})
    write_elem(f, "obs", pd.DataFrame({"type": ["T", "NK", "B"]}, index=["c2", "c3", "c1"]))
    write_elem(f, "var", var[[]])

with h5py.File("layers.loom", "w") as f:
    f["matrix"] = np.float32([[1, 0], [0, 2]])
    f["layers/spliced"] = np.uint16([[0, 5], [0, 0]])
    f["row_attrs/Accession"] = ["e1", "e2"]  # of variable length, as in version 3
    f["row_attrs/Gene"] = np.array([b"IFN-&#947;", b"B"])  # ASCII, as in version 2
    f["col_attrs/CellID"] = ["c1", "c2"]
    f["col_attrs/cluster"] = [4, 5]
