"""Prints small simulated studies with what glm.py makes of them, as JSON.

Usage: glm_cases.py | gzip -n > ../../testdata/glm_cases.json.gz
"""
import json

import numpy as np

import glm

rng = np.random.default_rng(1)


def case(name, tested, factors=(), numbers=(), features=60, depth=50, spread=0.5):
    columns = [np.ones(len(tested))]
    for factor in factors:
        columns += [factor == level for level in np.unique(factor)[1:]]
    design = np.column_stack([*columns, *numbers, tested]).astype(float)
    effects = rng.normal(0, 0.3, (design.shape[1], features))
    effects[0] = rng.normal(np.log(depth), 1.5, features)
    means = np.exp(design @ effects + rng.normal(0, spread, (len(tested), 1)))
    counts = rng.negative_binomial(8, 8 / (8 + means))
    counts = counts[:, counts.sum(0) >= 10]
    log2fc, se, p = glm.test(counts, design)
    return dict(name=name, counts=counts, factors=[f.astype(str) for f in factors], numbers=numbers,
                tested=design[:, -1], log2fc=log2fc[:, 0], se=se[:, 0], p=p)


rows = np.arange(300)
print(json.dumps([
    case("two groups", rows[:6] % 2, features=600),
    case("deep counts", rows[:6] % 2, depth=1e5),
    case("pairs", rows[:10] % 2, [rows[:10] // 2]),
    case("two factors and a number", rows[:24] % 2, [rows[:24] // 8, rows[:24] // 2 % 4], [rng.normal(size=24)]),
    case("slope", 3 * rng.random(9), numbers=[rng.normal(size=9)]),
    case("sparse rows, which are binned", rows % 2, [rows // 100], features=80, depth=1, spread=0.7),
], default=np.ndarray.tolist))
