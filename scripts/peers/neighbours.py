"""Prints the seconds of scanpy's second search for neighbours, when its compiling is done. Given dm-knn's graph
and clusters too, it prints igraph's modularity on that graph, and theirs.

Usage: neighbours.py SCORES.tsv [GRAPH.tsv CLUSTERS.tsv]
"""
import sys
import time

import igraph
import pandas as pd
import scanpy as sc

scores = pd.read_csv(sys.argv[1], sep="\t", index_col=0)
cells = sc.AnnData(obs=scores[[]], obsm={"X_pca": scores.to_numpy("float32")})
for _ in range(2):
    start = time.perf_counter()
    sc.pp.neighbors(cells, use_rep="X_pca")
print(f"seconds\t{time.perf_counter() - start:.3f}")

if len(sys.argv) > 2:
    edges = pd.read_csv(sys.argv[2], sep="\t", header=None, usecols=[0, 1]).apply(scores.index.get_indexer)
    graph = igraph.Graph(edges.to_numpy()).simplify()
    print(f"igraph\t{graph.community_leiden('modularity', n_iterations=-1).modularity:.4f}")
    print(f"ours\t{graph.modularity(pd.read_csv(sys.argv[3], sep=chr(9)).cluster):.4f}")
