# Two ways to rank features. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046
[ -n "$data" ] || return 0
# shellcheck source=scripts/studies/lib/transfer.sh
. "$root/scripts/studies/lib/transfer.sh"

markers=(IL7R CCR7 CD14 LYZ S100A4 MS4A1 CD8A FCGR3A MS4A7 GNLY NKG7 FCER1A CST3 PPBP CD79A CD3E)
rankings=(variance pearson_variance)
names=('`variance`' '`pearson_variance`')

# rank: writes the features, best first, to a file for each ranking.
rank() {
  local by
  dm-score -m model.tsv --by col counts.dmb -o features.tsv
  for by in variance pearson_variance; do
    paste <(column $by <features.tsv) <(column col <features.tsv) | sort -k1,1gr | cut -f2 >$by.txt
  done
}

# accuracy RANKING N: prints the accuracy of label transfer on the top N features.
accuracy() {
  head -n "$2" "$1.txt" >top.txt
  kept=top.txt embed | cut -d' ' -f1
}

# symbols: prints the symbols of the PBMC 3k genes whose identifiers are on stdin.
symbols() { awk 'NR == FNR { symbol[$1] = $2; next } { print symbol[$1] }' <(gzip -dc "$data/pbmc3k/genes.tsv.gz") -; }

load "$data/pbmc3k" "$data/pbmc3k/labels.tsv"
rank
title 'PBMC 3k: the top genes of each ranking'
heading Ranking 'Of 200: ribosomal or mitochondrial' "Of 200: the ${#markers[@]} markers" \
  'Accuracy on 200' 'Less that on all genes' 'Accuracy on 2000' 'Less that on all genes'
everything=$(embed | cut -d' ' -f1)
for i in "${!rankings[@]}"; do
  head -n 200 "${rankings[i]}.txt" | symbols >best.txt
  housekeeping=$(grep -cE '^RP[LS]|^MT-' best.txt || true)
  found=$(grep -cxFf <(printf '%s\n' "${markers[@]}") best.txt || true)
  row "${names[i]}" "$housekeeping" "$found" $(for top in 200 2000; do
    figure=$(accuracy "${rankings[i]}" $top)
    echo "$figure" "$(calc "$figure - $everything" %+.3f)"
  done)
done

title 'Other sets: accuracy on the top 200, and on the top 2000'
heading Set "${names[@]}" 'All genes'
for set in interferon rna-mixtures sorted-pbmc; do
  load "$data/labelled/$set/counts.tsv.zst" "$data/labelled/$set/labels.tsv"
  rank
  figures=()
  for by in "${rankings[@]}"; do
    figures+=("$(accuracy "$by" 200), $(accuracy "$by" 2000)")
  done
  row $set "${figures[@]}" "$(embed | cut -d' ' -f1)"
done
