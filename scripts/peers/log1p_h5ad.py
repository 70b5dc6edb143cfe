"""Reads an .h5ad file with anndata, takes log1p of X, and writes it.

Usage: log1p_h5ad.py IN.h5ad OUT.h5ad
"""
import sys

import anndata
import numpy

data = anndata.read_h5ad(sys.argv[1])
data.X.data = numpy.log1p(data.X.data, dtype="float32")
data.write_h5ad(sys.argv[2])
