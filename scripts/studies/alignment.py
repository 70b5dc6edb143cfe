"""Aligns the batches of labelled studies in several ways, and prints the rows of a table.

Usage: alignment.py DATA studies|small|queries

A cell is accuracy, transfer and mixing, as test/oracles/align.py judges them on 30 components.
"""
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import scanpy as sc
from sklearn.neighbors import NearestNeighbors

HERE = Path(__file__).resolve().parent
sys.dont_write_bytecode = True
sys.path.append(str(HERE.parents[1] / "test/oracles"))
import align

SETS = Path(sys.argv[1]) / "labelled"
ALIGN = "dm-align -q --groups sheet.tsv --group-by batch"
EMBED = "dm-pca -q --counts -k 30 counts.h5ad"


def table(command):
    text = subprocess.check_output(["bash", "-e", "-o", "pipefail", "-c", command])
    return pd.read_csv(io.BytesIO(text), sep="\t", dtype={0: str}, index_col=0)


def labels(name, label="label", batch="batch"):
    sheet = pd.read_csv(SETS / name / "labels.tsv", sep="\t", dtype=str).set_index("sample")
    return pd.DataFrame({"label": sheet[label], "batch": sheet.get(batch)})


def prepare(name, sheet):
    sheet.to_csv("sheet.tsv", sep="\t")
    sheet.index.to_series().to_csv("rows.txt", index=False, header=False)
    subprocess.run(["dm-convert", "-q", "--rows", "rows.txt", SETS / name / "counts.tsv.zst", "-o", "counts.h5ad"], check=True)


def harmony():
    """Harmony after the steps of scanpy's tutorial."""
    cells = sc.read_h5ad("counts.h5ad")
    sc.pp.normalize_total(cells, target_sum=1e4)
    sc.pp.log1p(cells)
    sc.pp.highly_variable_genes(cells, n_top_genes=min(2000, cells.n_vars), subset=True)
    cells.X = cells.X.toarray()
    sc.pp.scale(cells, max_value=10)
    sc.pp.pca(cells, 30)
    pd.DataFrame(cells.obsm["X_pca"], cells.obs_names).to_csv("route.tsv", sep="\t", index_label="row")
    subprocess.run([Path(sys.executable).parent / "Rscript", HERE.parent / "peers/harmony.R", "route.tsv", "sheet.tsv",
                    "batch", "harmony.tsv"], check=True, stdout=subprocess.DEVNULL)
    return table("cat harmony.tsv")


def methods(name, sheet):
    prepare(name, sheet)
    plain = table(EMBED + " | tee scores.tsv")
    return [plain, table(EMBED + " --groups sheet.tsv --factor batch"), harmony(), table(ALIGN + " scores.tsv")]


def judged(scores, sheet):
    return align.judge(scores.to_numpy(), sheet.label[scores.index], sheet.batch[scores.index])


def print_row(title, cells, digits=0):
    texts = [", ".join(f"{x:.{digits}f}" for x in np.atleast_1d(cell)) for cell in cells]
    print(f"| {title} |", " | ".join(texts), "|", flush=True)


def own_batch(scores, sheet, wanted):
    """The percentage of the neighbours of the wanted rows that are of their own batch."""
    near = NearestNeighbors(n_neighbors=30).fit(scores).kneighbors(return_distance=False)
    batch = sheet.batch[scores.index].to_numpy()
    return 100 * (batch[near] == batch[:, None])[wanted[scores.index]].mean()


def studies():
    interferon = labels("interferon", "cell_type", "condition")
    sheets = {"interferon": interferon}
    sheets |= {name: labels(name) for name in ("two-protocols", "pbmc-chemistries", "pbmc-droplets", "worm-embryo")}
    figures = []
    for name, sheet in sheets.items():
        figures.append([judged(scores, sheet) for scores in methods(name, sheet)])
        print_row(f"`{name}`", figures[-1])
    print_row("their mean", np.mean(figures, axis=0), 1)

    lacking = {"ctrl": ["B cells", "FCGR3A+ Monocytes"], "stim": ["CD8 T cells", "CD14+ Monocytes"]}
    sheet = interferon[[label not in lacking[batch] for label, batch in interferon.to_numpy()]]
    print_row("`interferon`, each batch without two of the five types", [judged(s, sheet) for s in methods("interferon", sheet)])

    sheet = labels("sorted-pbmc")
    is_t = ~sheet.label.str.contains("Monocyte|CD34|CD19|NK")
    dealt = np.random.default_rng(1).random(len(sheet)) < 0.5
    sheet["batch"] = np.where(np.where(is_t, dealt, sheet.label.str.contains("Monocyte|CD34")), "one", "two")
    embeddings = methods("sorted-pbmc", sheet)
    print_row("`sorted-pbmc`, with only its T cells in both batches", [judged(s, sheet) for s in embeddings])
    print_row("a T cell's neighbours of its own batch, where 50 is right", [own_batch(s, sheet, is_t) for s in embeddings])


def small_batches():
    """Cells are dealt at random. Then each batch is left as it is, or shifted by half the spread of each component."""
    sheet = labels("sorted-pbmc")
    prepare("sorted-pbmc", sheet)
    plain = table(EMBED)
    rng = np.random.default_rng(1)
    for batches in 2, 20, 50, 200:
        sheet["batch"] = rng.integers(batches, size=len(sheet))
        sheet.to_csv("sheet.tsv", sep="\t")
        shifts = rng.normal(0, 0.5, (batches, plain.shape[1])) * plain.std().to_numpy()
        cells = []
        for scores in plain, plain + shifts[sheet.batch[plain.index]]:
            scores.to_csv("scores.tsv", sep="\t")
            cells += [judged(scores, sheet), judged(table(ALIGN + " scores.tsv"), sheet)]
        print_row(f"{batches} of {len(sheet) // batches} cells", cells)


def queries():
    """The first batch is the reference, and the others are placed on its basis and labelled."""
    for name, *columns in [("interferon", "cell_type", "condition"), ("two-protocols",), ("pbmc-chemistries",), ("pbmc-droplets",)]:
        sheet = labels(name, *columns)
        is_reference = sheet.batch == sheet.batch.iloc[0]
        prepare(name, sheet[is_reference])
        table(EMBED + " --loadings basis.tsv | tee reference.tsv")
        prepare(name, sheet[~is_reference])
        sheet.to_csv("sheet.tsv", sep="\t")
        vote = "dm-knn -q --show labels --against reference.tsv --groups sheet.tsv --group-by label"
        votes = [table(f"dm-pca -q --counts --project basis.tsv counts.h5ad | {step} | {vote}").label
                 for step in ("cat", ALIGN + " --against reference.tsv")]
        print_row(f"`{name}`", [100 * np.mean(v == sheet.label[v.index]) for v in votes])


{"studies": studies, "small": small_batches, "queries": queries}[sys.argv[2]]()
