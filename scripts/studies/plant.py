"""Deals random rows into the groups A and B, and thins some features to a third in A.

Usage: plant.py COUNTS.tsv ROWS_A ROWS_B none|tenth|abundant SEED NAME

`tenth` changes a random tenth of the features, and `abundant` the ten most abundant as well.
It writes the counts to NAME.tsv, the groups to NAME.sheet and the changed features to NAME.changed.
"""
import sys

import numpy as np

path, rows_a, rows_b, change, seed, name = sys.argv[1:]
random = np.random.default_rng(int(seed))
with open(path) as file:
    rows, features, counts = np.array(file.read().split()).reshape(-1, 3).T
features, columns = np.unique(features, return_inverse=True)
counts = counts.astype(int)

sides = ["A"] * int(rows_a) + ["B"] * int(rows_b)
dealt = random.permutation(np.unique(rows))[: len(sides)]
changed = (random.random(len(features)) < 0.1) & (change != "none")
if change == "abundant":
    changed[np.argsort(np.bincount(columns, counts))[-10:]] = True
thinned = np.isin(rows, dealt[: int(rows_a)]) & changed[columns]
counts[thinned] = random.binomial(counts[thinned], 1 / 3)


def write(suffix, *fields):
    with open(name + suffix, "w") as file:
        file.writelines("\t".join(line) + "\n" for line in zip(*fields))


kept = np.isin(rows, dealt) & (counts > 0)
write(".tsv", rows[kept], features[columns[kept]], counts[kept].astype(str))
write(".sheet", ["sample", *dealt], ["group", *sides])
write(".changed", features[changed])
