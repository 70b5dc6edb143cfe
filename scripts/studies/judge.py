"""Prints how well embeddings recover labels, in percent, as the mean over the files of scores.

The first figure is the accuracy of a leave-one-out vote of 15 neighbours. The second is the
adjusted Rand index of k-means with the true number of classes.
"""
import argparse
import io
import subprocess

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import normalize

SEED = 1


def judge(points, classes):
    """Returns the accuracy and the ARI, for classes that are numbered from 0."""
    neighbours = NearestNeighbors(n_neighbors=15).fit(points).kneighbors(return_distance=False)
    votes = [np.bincount(near).argmax() for near in classes[neighbours]]
    clusters = KMeans(classes.max() + 1, n_init=10, random_state=SEED).fit_predict(points)
    return np.mean(votes == classes), adjusted_rand_score(classes, clusters)


def leiden(points, classes):
    """Returns the ARI of the clusters of dm-knn, at its defaults."""
    table = pd.DataFrame(points).add_prefix("PC").rename(columns=lambda name: f"PC{int(name[2:]) + 1}")
    found = subprocess.run(["dm-knn", "-q", "--show", "clusters"], input=table.to_csv(sep="\t", index_label="row"),
                           stdout=subprocess.PIPE, text=True, check=True)
    return adjusted_rand_score(classes, pd.read_csv(io.StringIO(found.stdout), sep="\t", index_col=0).cluster[table.index])


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("labels", help="a sample sheet")
parser.add_argument("scores", nargs="+")
parser.add_argument("--column", default="label", help="the column of the sheet to recover")
parser.add_argument("--or-unit", action="store_true", help="take each figure from unit-length scores if it is better")
parser.add_argument("--all", action="store_true", help="add the ARI of dm-knn, and then all three at unit length")
parser.add_argument("--shuffle", action="store_true", help="deal the labels out at random")
args = parser.parse_args()

labels = pd.read_csv(args.labels, sep="\t", index_col=0)[args.column]
figures = []
for path in args.scores:
    scores = pd.read_csv(path, sep="\t", index_col=0)
    classes = np.unique(labels[scores.index], return_inverse=True)[1]
    if args.shuffle:
        classes = np.random.default_rng(SEED).permutation(classes)
    forms = [scores.to_numpy()]
    if args.or_unit or args.all:
        forms.append(normalize(scores))
    if args.all:
        figures.append([figure for points in forms for figure in (*judge(points, classes), leiden(points, classes))])
    else:
        figures.append(np.max([judge(points, classes) for points in forms], axis=0))
print(*100 * np.mean(figures, axis=0))
