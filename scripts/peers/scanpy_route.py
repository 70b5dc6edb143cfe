"""Embeds the cells of an .h5ad file by the steps of scanpy's tutorial, written in SciPy.

Usage: scanpy_route.py FILE.h5ad K

Totals are scaled to 10^4 and logged, the 2000 genes of highest dispersion within bins of the mean are
kept and scaled, and ARPACK finds the components.
"""
import sys

import h5py
import numpy as np
import pandas as pd
import scipy.sparse
from scipy.sparse.linalg import svds

with h5py.File(sys.argv[1]) as file:
    arrays = tuple(file["X"][name][:] for name in ("data", "indices", "indptr"))
    matrix = scipy.sparse.csr_matrix(arrays, shape=tuple(file["X"].attrs["shape"]))
matrix.data *= np.repeat(1e4 / matrix.sum(1).A1, np.diff(matrix.indptr))

mean = matrix.mean(0).A1 + 1e-12
dispersion = pd.Series(np.log((matrix.power(2).mean(0).A1 - mean**2) / mean + 1e-12))
bins = dispersion.groupby(pd.cut(np.log1p(mean), 20))
genes = ((dispersion - bins.transform("mean")) / bins.transform("std")).nlargest(2000).index

matrix.data = np.log1p(matrix.data)
dense = matrix[:, genes].toarray()
dense -= dense.mean(0)
dense /= dense.std(0) + 1e-12
np.minimum(dense, 10, out=dense)
dense -= dense.mean(0)
vectors, values, _ = svds(dense, int(sys.argv[2]), random_state=1)
print((vectors * values).shape)
