"""Thins each row of the triplets on stdin binomially by 10^u, with u uniform from -1 to 0."""
import csv
import sys

import numpy as np
import pandas as pd

table = pd.read_csv(
    sys.stdin, sep="\t", names=["row", "col", "x"], dtype={"row": str, "col": str},
    na_filter=False, quoting=csv.QUOTE_NONE,
)
rows, names = pd.factorize(table.row)
random = np.random.default_rng(1)
kept = 10 ** random.uniform(-1, 0, len(names))
table["x"] = random.binomial(table.x, kept[rows])
table[table.x > 0].to_csv(sys.stdout, sep="\t", header=False, index=False, quoting=csv.QUOTE_NONE)
