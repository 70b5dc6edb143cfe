"""Holds a file of dm-knn to scanpy and igraph, and prints the differences.

Usage: neighbours.py GRAPH.h5ad
"""
import sys

import igraph
import numpy as np
import scanpy as sc

ours = sc.read_h5ad(sys.argv[1])
theirs = ours.copy()
sc.pp.neighbors(theirs, ours.uns["neighbors"]["params"]["n_neighbors"], use_rep="X_pca", transformer="sklearn")
for name in "distances", "connectivities":
    print(name, abs(ours.obsp[name] - theirs.obsp[name]).max() / theirs.obsp[name].max())

graph = igraph.Graph(np.column_stack(ours.obsp["distances"].nonzero())).simplify()
clusters = igraph.VertexClustering(graph, ours.obs["leiden"].cat.codes)
print("shortfall", graph.community_leiden("modularity", n_iterations=-1).modularity - clusters.modularity)
print("disconnected", sum(not cluster.is_connected() for cluster in clusters.subgraphs()))

sc.tl.umap(ours)
sc.tl.leiden(ours)
print("umap", np.isfinite(ours.obsm["X_umap"]).mean())
