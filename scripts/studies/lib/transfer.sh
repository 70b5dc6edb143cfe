# What the studies of label transfer share. Sourced by them.
# shellcheck shell=bash disable=SC2154
need python3-pandas python3-sklearn

# load COUNTS LABELS: makes these the data of transfer and embed.
load() {
  dm-convert -q "$1" -o counts.dmb
  dm-fit counts.dmb -o model.tsv
  dm-stats --show rows counts.dmb -o totals.tsv
  labels=$2
}

# transfer: prints the accuracy and the correlation with depth of the scores on stdin.
transfer() { "$python" "$root/scripts/studies/neighbours.py" /dev/stdin "$labels" totals.tsv; }

# embed FLAG...: prints the same for those residuals, of the genes in $kept or of all.
embed() {
  dm-resid -m model.tsv "$@" counts.dmb --to dmb | dm-convert -q ${kept:+--cols "$kept"} --to dmb |
    dm-pca -k 10 | transfer
}
