# Trees that are learned from the counts. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046
[ -n "$data" ] || return 0

title 'Learned trees, with `--pool shrink`: held-out per count, with every fifth row held out'
heading Set 'flat DM' 'learned tree' 'the same tree, shuffled'
for set in sorted-pbmc reuters body-sites; do
  dm-convert -q "$data/labelled/$set/counts.tsv.zst" |
    awk '$1 != last { n++; last = $1 } { print >(n % 5 ? "train.tsv" : "test.tsv") }'
  dm-tree build learn -q train.tsv -o learned.nwk
  dm-tree build shuffle learned.nwk -o shuffled.nwk
  row $set $({
    heldout test.tsv train.tsv
    for tree in learned.nwk shuffled.nwk; do
      dm-tree stats --tree $tree train.tsv | heldout test.tsv --pool shrink
    done
  } | paste -s - | means %.3f)
done
