"""Embeds the cells of an .h5ad file with scanpy, by the steps of its tutorial.

Usage: scanpy_route.py FILE.h5ad K [SHEET HARMONY...]

With a sheet that has a column batch, it goes on to aligned clusters. HARMONY is the command that runs harmony.R.
"""
import subprocess
import sys

import pandas as pd
import scanpy as sc

cells = sc.read_h5ad(sys.argv[1])
sc.pp.normalize_total(cells, target_sum=1e4)
sc.pp.log1p(cells)
sc.pp.highly_variable_genes(cells, n_top_genes=2000)
sc.pp.pca(cells, n_comps=int(sys.argv[2]))

if len(sys.argv) > 3:
    sheet, *harmony = sys.argv[3:]
    pd.DataFrame(cells.obsm["X_pca"], index=cells.obs_names).to_csv("out.scores", sep="\t")
    subprocess.run([*harmony, "out.scores", sheet, "batch", "out.aligned"], check=True)
    cells.obsm["X_pca"] = pd.read_csv("out.aligned", sep="\t", index_col=0).loc[cells.obs_names].to_numpy()
    sc.pp.neighbors(cells, use_rep="X_pca")
    sc.tl.leiden(cells, flavor="igraph", n_iterations=2, directed=False)
