"""Embeds triplets by one of the usual recipes, and writes 20 components.

Usage: recipes.py pearson|tfidf|log|scaled COUNTS.tsv SCORES.tsv
"""
import csv
import sys

import numpy as np
import pandas as pd
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator, svds
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import normalize

COMPONENTS = 20
FEATURES = 2000
THETA = 100


def read(path):
    """Returns the counts, the names of the rows and the names of the columns."""
    table = pd.read_csv(
        path, sep="\t", names=["row", "col", "x"], dtype={"row": str, "col": str, "x": float},
        na_filter=False, quoting=csv.QUOTE_NONE,
    )
    rows, row_names = pd.factorize(table.row)
    cols, col_names = pd.factorize(table.col)
    return scipy.sparse.csc_matrix((table.x, (rows, cols))), row_names, col_names


def pearson_residuals(counts, cols):
    """Returns (x - mean) / sqrt(mean + mean^2 / THETA) for those columns, clipped at the root of the rows."""
    x = counts[:, cols].toarray()
    mean = np.outer(counts.sum(1).A1, x.sum(0) / counts.sum())
    limit = np.sqrt(len(x))
    return np.clip((x - mean) / np.sqrt(mean + mean**2 / THETA), -limit, limit)


def pearson_ranking(counts):
    """Returns the columns by falling variance of their Pearson residuals."""
    blocks = np.array_split(np.arange(counts.shape[1]), 20)  # so that the matrix is never dense all at once
    variance = np.concatenate([pearson_residuals(counts, cols).var(0) for cols in blocks])
    return np.argsort(-variance, kind="stable")


def pearson(counts):
    return pearson_residuals(counts, pearson_ranking(counts)[:FEATURES])


def tfidf(counts):
    return TfidfTransformer(sublinear_tf=True).fit_transform(counts)


def log(counts):
    return (normalize(counts, "l1") * np.median(counts.sum(1).A1)).log1p()


def scaled(counts):
    """Follows scanpy's tutorial: features are chosen by their dispersion within bins of the mean."""
    shares = normalize(counts, "l1") * 1e4
    mean = shares.mean(0).A1
    dispersion = pd.Series(np.log((shares.power(2).mean(0).A1 - mean**2) / mean))
    bins = dispersion.groupby(pd.cut(np.log1p(mean), 20))
    cols = ((dispersion - bins.transform("mean")) / bins.transform("std")).nlargest(FEATURES).index
    values = shares[:, cols].log1p().toarray()
    return np.minimum((values - values.mean(0)) / values.std(0), 10)


def components(values):
    """Returns U·S of the centred values, which may be sparse."""
    ones = aslinearoperator(np.ones((values.shape[0], 1)))
    means = aslinearoperator(np.asarray(values.mean(0)).reshape(1, -1))
    u, s, _ = svds(aslinearoperator(values) - ones @ means, COMPONENTS, random_state=1)
    return u * s


if __name__ == "__main__":
    recipe = {"pearson": pearson, "tfidf": tfidf, "log": log, "scaled": scaled}[sys.argv[1]]
    matrix, samples, _ = read(sys.argv[2])
    pd.DataFrame(components(recipe(matrix)), index=samples).to_csv(sys.argv[3], sep="\t")
