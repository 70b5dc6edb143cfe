"""Prints the accuracy of 30-nearest-neighbour label transfer, in five folds, and the
largest correlation of a component with depth.

Usage: neighbours.py SCORES LABELS TOTALS
"""
import sys

import pandas as pd
from sklearn.model_selection import StratifiedKFold, cross_val_score
from sklearn.neighbors import KNeighborsClassifier

scores, labels, totals = (pd.read_csv(path, sep="\t", index_col=0) for path in sys.argv[1:])
folds = StratifiedKFold(5, shuffle=True, random_state=1)
accuracy = cross_val_score(KNeighborsClassifier(30), scores.loc[labels.index], labels.iloc[:, 0], cv=folds).mean()
print(f"{accuracy:.3f} {scores.corrwith(totals.total).abs().max():.2f}")
