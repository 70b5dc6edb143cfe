"""Prints, in percent, what a sampled basis keeps of the 15 nearest neighbours on the basis of all rows.

Usage: sampling.py LABELS.tsv ALL.tsv SAMPLED.tsv [KIND...]

The figures are the neighbours kept and the neighbours of a row's own label, for 2000 rows, and then the second for each KIND.
"""
import sys

import numpy as np
import pandas as pd
from sklearn.neighbors import NearestNeighbors

whole, sampled = (pd.read_csv(path, sep="\t", index_col=0) for path in sys.argv[2:4])
labels = pd.read_csv(sys.argv[1], sep="\t", index_col=0).label[whole.index].to_numpy()


def neighbours(scores, rows):
    points = scores.to_numpy()
    return NearestNeighbors(n_neighbors=16, algorithm="brute").fit(points).kneighbors(points[rows], return_distance=False)[:, 1:]


def own_label(rows):
    return np.mean(labels[neighbours(sampled, rows)] == labels[rows, None])


some = np.random.default_rng(1).choice(len(labels), 2000, replace=False)
kept = np.mean([np.isin(a, b) for a, b in zip(neighbours(whole, some), neighbours(sampled, some))])
figures = [kept, own_label(some), *(own_label(np.flatnonzero(labels == kind)) for kind in sys.argv[4:])]
print(" | ".join(f"{100 * figure:.0f}" for figure in figures))
