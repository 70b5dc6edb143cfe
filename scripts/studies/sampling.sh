# What dm-pca --sample-rows costs. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154
[ -n "$data" ] || return 0
need python3-h5py python3-pandas python3-sklearn

# sampled NAME COUNTS LABELS 'SIZE...' [KIND...]: prints a row for each size of sample, of which the first is all.
sampled() {
  local size sizes
  read -ra sizes <<<"$4"
  for size in "${sizes[@]}"; do
    dm-pca -q --counts -k 50 --sample-rows "$size" "$2" -o "$size.scores"
    row "$1" "$size" "$("$python" "$root/scripts/studies/sampling.py" "$3" "${sizes[0]}.scores" "$size.scores" "${@:5}")"
  done
}

sorted=$data/labelled/sorted-pbmc
rare=('CD34+' 'CD56+ NK')
dm-convert -q "$sorted/counts.tsv.zst" -o cells.npz
"$python" "$root/scripts/peers/mix.py" cells.npz "$sorted/labels.tsv" 500000 mixed.h5ad "${rare[@]}"
title 'A basis from a sample, in percent of the 15 nearest neighbours on 50 components'
heading Cells Sample Kept 'Of their own label' "${rare[@]/#/The same for }"
sampled 'mixed from `sorted-pbmc`' mixed.h5ad mixed.labels '500000 50000 5000' "${rare[@]}"
sampled '`snare-cortex`' "$data/labelled/snare-cortex/"{counts.tsv.zst,labels.tsv} '10309 1000' | sed 's/$/ - | - |/'
rm mixed.h5ad
