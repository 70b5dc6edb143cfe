"""Runs the scenarios through both tests of dm-diff, the oracle of glm, edgeR and limma-voom, and prints table rows.

Usage: designs.py DATA scenarios|modes

A cell is the null runs of 20 with any q < 0.05; then the false-discovery proportion and the power, over 5 planted runs.
`modes` tries the other flags of --test glm in the same way.
"""
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).resolve().parent
sys.dont_write_bytecode = True
sys.path.append(str(HERE.parents[1] / "test/oracles"))
import glm
import scenarios

RUNS = [(seed, False) for seed in range(20)] + [(seed, True) for seed in range(5)]


def write(name, counts, sheet):
    rows, cols = np.nonzero(counts)
    np.savetxt(name + ".tsv", np.column_stack([rows + 1, cols + 1, counts[rows, cols]]), "%d", "\t")
    sheet.set_axis(np.arange(1, len(sheet) + 1)).to_csv(name + ".sheet", sep="\t", index_label="sample")


def dm_diff(name, *flags):
    command = ["dm-diff", "-q", "--groups", name + ".sheet", "--group-key", "sample", *flags, name + ".tsv"]
    return pd.read_csv(io.BytesIO(subprocess.check_output(command)), sep="\t", index_col=0).q


def adjusted(p):
    """Benjamini and Hochberg's q, by feature."""
    descending = pd.Series(p, np.arange(1, len(p) + 1)).sort_values(ascending=False)
    return (descending * len(p) / np.arange(len(p), 0, -1)).cummin()


def judge(qs, truths):
    """Returns the null runs with a hit, the mean false-discovery proportion and the mean power."""
    hits, rates = 0, []
    for q, truth in zip(qs, truths):
        found = truth[q.index[q < 0.05].astype(int) - 1]
        if truth.any():
            rates.append([np.sum(found == 0) / max(len(found), 1), np.sum(found != 0) / np.sum(truth != 0)])
        else:
            hits += len(found) > 0
    return [hits, *np.mean(rates, axis=0)]


def print_row(name, cells):
    print(f"| {name} |", " | ".join("{:.0f}; {:.2f}, {:.2f}".format(*cell) for cell in cells), "|", flush=True)


def compare_tests(scenario):
    names, truths, ours = [], [], []
    for seed, planted in RUNS:
        counts, sheet, truth = scenario(seed, planted)
        name = f"run{len(names)}"
        write(name, counts, sheet)
        strata = ["--strata", "stratum"] if "stratum" in sheet else []
        design = ["--factor", "stratum"] * bool(strata) + ["--regress", "covariate"] * ("covariate" in sheet)
        ours.append([
            dm_diff(name, "-a", "A", "--test", "proportions", "--reference", "median", *strata),
            dm_diff(name, "-a", "A", "--test", "glm", *design),
            adjusted(glm.test(counts, scenarios.design(sheet))[2]),
        ])
        names.append(name)
        truths.append(truth)
    subprocess.run(["Rscript", HERE.parent / "peers/designs.R", *names], stdout=subprocess.DEVNULL, check=True)
    theirs = [[pd.read_csv(f"{name}.{peer}", sep="\t", names=["q"]).q for name in names] for peer in ("edgeR", "voom")]
    return [judge(qs, truths) for qs in [*zip(*ours), *theirs]]


def with_slope(source, rows, folds):
    """Doses are dealt at random, and a changed feature moves by its fold over their range."""

    def run(seed, planted):
        rng = np.random.default_rng([seed, 9])
        dose = rng.permutation(np.linspace(0, 1, rows) ** 2)
        counts, _, truth = scenarios.finish(rng, scenarios.draw(rng, source(seed), rows), dose, planted, folds)
        write("run", counts, pd.DataFrame({"dose": dose}))
        return dm_diff("run", "--slope", "dose"), truth

    return run


def with_controls(scenario, controls):
    def run(seed, planted):
        counts, sheet, truth = scenarios.SCENARIOS[scenario](seed, planted)
        write("run", counts, sheet)
        np.savetxt("controls.txt", np.random.default_rng(seed).choice(np.flatnonzero(truth == 0), controls, False) + 1, "%d")
        return dm_diff("run", "-a", "A", "--controls", "controls.txt"), truth

    return run


def with_total(seed, planted):
    counts, sheet, truth = scenarios.SCENARIOS["cells100v100"](seed, planted)
    write("run", counts, sheet)
    return dm_diff("run", "-a", "A", "--test", "glm", "--reference", "total"), truth


def within_types(seed, planted):
    """Cells of one condition are dealt to 8 samples, and half of those to A. One type is judged in each run."""
    rng = np.random.default_rng([seed, 10])
    counts, labels = scenarios.pool("interferon", "condition", ["ctrl", "stim"][seed % 2])
    sample = rng.integers(8, size=len(counts))
    columns = {"donor": sample % 4, "type": labels.cell_type.to_numpy()}
    counts, sheet, truth = scenarios.finish(rng, counts, sample < 4, planted, (2, 8), **columns)
    sheet.loc[sheet.type != np.unique(sheet.type)[seed % sheet.type.nunique()], "type"] = "other"
    write("run", counts, sheet)
    flags = ["--group-by", "group", "-a", "A", "--sum-by", "donor", "--factor", "donor", "--within", "type"]
    table = subprocess.check_output(["dm-diff", "-q", "--groups", "run.sheet", *flags, "run.tsv"])
    return pd.read_csv(io.BytesIO(table), sep="\t", index_col=0).query("within != 'other'").q, truth


MODES = {
    "`--slope`, 8 yeast cultures": with_slope(scenarios.yeast, 8, (1.5, 4)),
    "`--slope`, 60 16S samples": with_slope(scenarios.site, 60, scenarios.BIG),
    "`--slope`, 190 cells": with_slope(scenarios.monocytes, 190, (1.5, 4)),
    "`--controls`, 20 of `yeast5v5`": with_controls("yeast5v5", 20),
    "`--controls`, 200 of `yeast5v5`": with_controls("yeast5v5", 200),
    "`--controls`, 50 of `cells100v100`": with_controls("cells100v100", 50),
    "`--reference total`, `cells100v100`": with_total,
    "`--sum-by --within`, 4 pairs": within_types,
}

scenarios.DATA = Path(sys.argv[1])
if sys.argv[2] == "modes":
    for title, mode in MODES.items():
        print_row(title, [judge(*zip(*(mode(*run) for run in RUNS)))])
else:
    table = []
    for title, scenario in scenarios.SCENARIOS.items():
        table.append(compare_tests(scenario))
        print_row(f"`{title}`", table[-1])
    print_row(f"all {len(table)}: the sum; the means", np.mean(table, axis=0) * [len(table), 1, 1])
