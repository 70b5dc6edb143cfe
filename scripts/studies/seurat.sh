# The score embedding against Seurat itself. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2034
[ -n "$data" ] || return 0
need r-cran-seurat
# shellcheck source=scripts/studies/lib/labelled.sh
. "$root/scripts/studies/lib/labelled.sh"

# by_seurat ROUTE COUNTS SCORES: Seurat's embedding.
by_seurat() { Rscript "$root/scripts/peers/seurat.R" "$@" >&2; }

sets=(interferon rna-mixtures sorted-pbmc)
title "Against Seurat $(Rscript -e 'cat(format(packageVersion("Seurat")))') at its defaults: accuracy, ARI"
heading Route "${sets[@]}" Mean
across 'score embedding' by_score
across '`NormalizeData`, `FindVariableFeatures`, `ScaleData`, `RunPCA`' 'by_seurat log' --or-unit
across '`SCTransform`, `RunPCA`' 'by_seurat sctransform' --or-unit
