"""Prints the features of triplets by falling variance of their clipped Pearson residuals, at size 100.

Usage: pearson_ranking.py COUNTS.tsv
"""
import sys

import recipes

counts, _, features = recipes.read(sys.argv[1])
print(*features[recipes.pearson_ranking(counts)], sep="\n")
