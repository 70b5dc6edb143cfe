# The score embedding against the usual recipes, and what --regress does. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2034
[ -n "$data" ] || return 0
# shellcheck source=scripts/studies/lib/labelled.sh
. "$root/scripts/studies/lib/labelled.sh"

# by_deviance COUNTS SCORES: the components of the deviance residuals.
by_deviance() { dm-resid -q "$1" --to dmb | dm-pca -q -k 20 -o "$2"; }

# by_regression SHEET COLUMN COUNTS SCORES: the score embedding with a covariate taken out.
by_regression() { dm-pca -q --counts -k 20 --groups "$1" --regress "$2" "$3" -o "$4"; }

# regressed SET COVARIATE LABEL: prints a row with no regression, with the covariate, and with it shuffled.
regressed() {
  local embed cells=()
  cp "$data/labelled/$1/labels.tsv" sheet.tsv
  {
    echo "$2"
    column "$2" <sheet.tsv | awk '{ print NR "\t" $0 }' | shuffled 1 | cut -f2
  } | paste <(cut -f1 sheet.tsv) - >dealt.tsv
  for embed in by_score "by_regression sheet.tsv $2" "by_regression dealt.tsv $2"; do
    judged "$1" "$embed" --column "$3" >figures.txt
    cells+=("$(means %.0f <figures.txt | sed 's/ /, /')")
  done
  row "$1" "\`$3\`" "\`$2\`" "${cells[@]}"
}

sets=(atac body-sites interferon newsgroups nugent reuters rna-mixtures sorted-pbmc)
title 'Eight labelled sets on 20 components: accuracy, ARI'
heading Recipe "${sets[@]}" Mean
across 'score embedding' by_score
across 'Pearson residuals, θ = 100, clipped, top 2000' 'by_recipe pearson' --or-unit
across 'sublinear TF-IDF, unit rows' 'by_recipe tfidf' --or-unit
across 'log1p at the median depth' 'by_recipe log' --or-unit
across 'log1p at 10^4, top 2000, scaled' 'by_recipe scaled' --or-unit
across '`dm-resid`, then `dm-pca`' by_deviance --or-unit
across 'control: score embedding, shuffled labels' by_score --shuffle

title 'The score embedding with `--regress`: accuracy, ARI'
heading Set Labels Covariate Without With 'With the covariate shuffled'
regressed two-protocols batch label
regressed interferon condition cell_type
