# What the residuals are good for. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046
[ -n "$data" ] || return 0
# shellcheck source=scripts/studies/lib/transfer.sh
. "$root/scripts/studies/lib/transfer.sh"

load "$data/pbmc3k" "$data/pbmc3k/labels.tsv"
fitted=$(value alpha0 <model.tsv)

title 'PBMC 3k on 10 components: label transfer by 30 nearest neighbours, in five folds'
heading Residuals Accuracy 'Largest correlation of a component with depth' "The paper's accuracy"
row 'the score embedding' $(dm-pca -q --counts -k 10 counts.dmb | transfer) -
for pair in dm:0.90 multinomial:0.90 log1p:0.89 tfidf:0.91; do
  row "\`${pair%:*}\`" $(embed --family "${pair%:*}") "${pair#*:}"
done
for factor in 0.1 0.3 3 10; do
  row "\`dm\`, α0 × $factor" $(embed --alpha0 "$(calc "$factor * $fitted" %g)") -
done
