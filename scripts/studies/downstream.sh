# What the residuals are good for. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046
[ -n "$data" ] || return 0
need python3-pandas python3-sklearn

# embed FLAG...: prints the accuracy and the correlation for those residuals, of the genes in $kept or of all.
embed() {
  dm-resid -m model.tsv "$@" counts.dmb --to dmb | dm-convert -q ${kept:+--cols "$kept"} --to dmb | dm-pca -k 10 >scores.tsv
  "$python" "$root/scripts/studies/neighbours.py" scores.tsv "$data/pbmc3k/labels.tsv" totals.tsv
}
dm-convert -q "$data/pbmc3k" -o counts.dmb
dm-fit counts.dmb -o model.tsv
dm-stats --show rows counts.dmb -o totals.tsv
dm-score -m model.tsv --by col counts.dmb | tail -n +2 | sort -k5,5gr | sed -n 1,2000p | cut -f1 >selected.txt
fitted=$(value alpha0 <model.tsv)

title 'PBMC 3k on 10 components: label transfer by 30 nearest neighbours, in five folds'
heading Residuals Accuracy 'Largest correlation of a component with depth' "The paper's accuracy"
for pair in dm:0.90 multinomial:0.90 log1p:0.89 tfidf:0.91; do
  row "\`${pair%:*}\`" $(embed --family "${pair%:*}") "${pair#*:}"
done
row '`dm`, on the 2000 genes of highest residual variance' $(kept=selected.txt embed) -
for factor in 0.1 0.3 3 10; do
  row "\`dm\`, α0 × $factor" $(embed --alpha0 "$(calc "$factor * $fitted" %g)") -
done
