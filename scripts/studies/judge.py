"""Prints how well embeddings recover labels, in percent, as the mean over the files of scores.

The first figure is the accuracy of a leave-one-out vote of 15 neighbours. The second is the
adjusted Rand index of k-means with the true number of classes.
"""
import argparse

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


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("labels", help="a sample sheet")
parser.add_argument("scores", nargs="+")
parser.add_argument("--column", default="label", help="the column of the sheet to recover")
parser.add_argument("--or-unit", action="store_true", help="take each figure from unit-length scores if it is better")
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
    if args.or_unit:
        forms.append(normalize(scores))
    figures.append(np.max([judge(points, classes) for points in forms], axis=0))
print(*100 * np.mean(figures, axis=0))
