"""Prints the nanoseconds a nonzero that NumPy's log1p and SciPy's gammaln form take.

Usage: kernels.py COUNTS.npz ALPHA0
"""
import sys
import timeit

import numpy as np
import scipy.sparse
from scipy.special import gammaln

matrix, alpha0 = scipy.sparse.load_npz(sys.argv[1]).astype(float), float(sys.argv[2])
x, totals, null = matrix.data, np.ravel(matrix.sum(1)), alpha0 * np.ravel(matrix.sum(0)) / matrix.sum()
out = np.empty_like(x)


def residuals():
    a, b = alpha0 * x / np.repeat(totals, np.diff(matrix.indptr)), null[matrix.indices]
    return np.sign(a - b) * np.sqrt(np.abs(gammaln(x + a) - gammaln(a) - gammaln(x + b) + gammaln(b)))


for transform in lambda: np.log1p(x, out=out), residuals:
    print(f"{min(timeit.repeat(transform, number=1, repeat=5)) / len(x) * 1e9:.3g}", end=" ")
print()
