"""Loads a file of triplets with pandas, and prints its top singular values.

Usage: svd.py sklearn|svds|svds-centred FILE K
"""
import sys

import numpy as np
import pandas as pd
import scipy.sparse

method, path, k = sys.argv[1], sys.argv[2], int(sys.argv[3])
table = pd.read_csv(path, sep="\t", names=["row", "col", "value"], dtype={"row": "category", "col": "category"})
matrix = scipy.sparse.csr_matrix((table.value, (table.row.cat.codes, table.col.cat.codes)))
if method == "sklearn":
    from sklearn.decomposition import TruncatedSVD
    svd = TruncatedSVD(k, random_state=1)
    svd.fit_transform(matrix)
    values = svd.singular_values_
else:
    from scipy.sparse.linalg import aslinearoperator as operator, svds
    means = np.asarray(matrix.mean(0)) * (method == "svds-centred")
    values = svds(operator(matrix) - operator(np.ones((matrix.shape[0], 1))) @ operator(means), k, return_singular_vectors=False)
print(*sorted(values, reverse=True), sep="\n")
