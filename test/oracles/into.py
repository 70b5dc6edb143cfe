"""Makes AnnData files with every encoding, and checks that dmkit's --into changes nothing but its results.

Usage: into.py make FILE none|gzip|lzf|latest|userblock
       into.py check BEFORE AFTER      prints the paths that differ, and then alters AFTER
"""
import sys

import anndata
import h5py
import numpy as np
import pandas as pd
import scipy.sparse


def make(path, style):
    rng = np.random.default_rng(1)
    n, m = 90, 40
    counts = rng.poisson(rng.gamma(1, 3, (3, m))[np.arange(n) % 3]).astype("float32")
    obs = pd.DataFrame({
        "donor": pd.Categorical(rng.choice(["b", "a"], n), ["b", "a", "unused"], ordered=True),
        "leiden": np.arange(n, dtype="int8"),
        "id": np.arange(n, dtype="uint64") + 2**63,
        "maybe": pd.array([None, *range(n - 1)], "Int32"),
        "flag": pd.array([None, True, False] * (n // 3), "boolean"),
        "text": pd.array([None, "", "é"] * (n // 3), "string"),
        **{f"x{i}": rng.random(n).astype("float16") for i in range(12)},
    }, pd.Index([f"cell{n - i}" for i in range(n)], name="barcode"))
    cells = anndata.AnnData(scipy.sparse.csr_matrix(counts), obs, pd.DataFrame(index=[f"g{j}" for j in range(m)]))
    cells.raw = cells.copy()
    cells.layers.update(dense=counts, csc=scipy.sparse.csc_matrix(counts))
    cells.obsm.update(X_pca=rng.random((n, 4), "float32"), frame=obs[["donor"]], cube=rng.random((n, 2, 2)))
    cells.obsp["near"] = scipy.sparse.eye(n, format="csr")
    cells.varp["together"] = np.eye(m)
    cells.uns.update(none=None, complex=np.array([1j]), nested={"names": ["a", "b"], "on": True}, table=obs[["id"]],
                     records=np.rec.fromrecords([("a", 1.5)], names="name,score"))
    options = {"latest": dict(libver="latest", track_order=True), "userblock": dict(userblock_size=1024)}.get(style)
    if options is None:
        cells.write_h5ad(path, compression=None if style == "none" else style)
        return
    with h5py.File(path, "w", **options) as file:
        anndata.io.write_elem(file, "/", cells, dataset_kwargs={"compression": "gzip"})
        file["obsm/alias"] = h5py.SoftLink("/obsm/cube")
        file["obsm"].attrs.update({f"note{i}": "kept" for i in range(20)})


def described(group, path=""):
    """Yields each path with all that is stored there."""
    yield path or "/", repr(sorted(group.attrs.items()))
    if isinstance(group, h5py.Dataset):
        yield path + " data", repr((group.dtype, group.shape, group.chunks, group.compression, group[()]))
        return
    for name in group:
        yield from described(group[name], f"{path}/{name}")


def check(before, after):
    np.set_printoptions(threshold=sys.maxsize, floatmode="unique")
    with h5py.File(before) as old, h5py.File(after) as new:
        old, new = dict(described(old)), dict(described(new))
    changed = {"/".join(path.split(" ")[0].split("/")[:3]) for path in old | new if old.get(path) != new.get(path)}
    print(*sorted(changed))
    anndata.read_h5ad(after).write_h5ad("again.h5ad")
    with h5py.File(after, "r+") as file:  # the library can go on with it
        file["obsm/more"] = np.zeros((len(file["obs/x0"]), 2))
        del file["obs/leiden"]


anndata.settings.allow_write_nullable_strings = True
{"make": make, "check": check}[sys.argv[1]](*sys.argv[2:])
