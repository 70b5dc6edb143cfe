# Tree and ordered models. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046

# on TREE POOL: prints the held-out log-likelihood per count of test.dmb under a fit to train.dmb.
on() { dm-tree stats --tree "$1" train.dmb | heldout test.dmb --pool "$2"; }

# flat: prints the same for the multinomial and the flat DM.
flat() {
  heldout test.dmb --alpha0 inf train.dmb
  heldout test.dmb train.dmb
}

# varying TREE TIPS EXPRESSION SKEW: prints a model whose concentration is an awk expression of the depth d.
varying() {
  dm-sim --rows 1 --cols "$2" --skew "$4" --alpha0 inf --depth 1e9 | dm-tree stats --tree "$1" | dm-fit --alpha0 1 |
    awk -F'\t' -v OFS='\t' '$1 == "node" && NF == 3 { depth[$2] = depth[$3] + 1 } $1 == "block" { d = depth[$9]; $2 = '"$3"' } 1'
}

# lines FIGURES PAPER NAME...: prints a row for each name.
lines() {
  local ours paper i=0 name
  read -r -a ours <<<"$1"
  read -r -a paper <<<"$2"
  for name in "${@:3}"; do
    row "$name" "${ours[i]}" "${paper[i]}"
    i=$((i + 1))
  done
}
models=(multinomial 'flat DM' 'tree, `global`' 'tree, `depth`' 'tree, `none`' 'tree, `shrink`' 'shuffled tree, `shrink`')

# all TREE SEED: prints the figures of all the models on one line.
all() {
  dm-tree build shuffle --seed "$2" "$1" >shuffled.nwk
  (flat && for pool in global depth none shrink; do on "$1" $pool; done && on shuffled.nwk shrink) | paste -s -
}

title 'A balanced tree of 128 tips: held-out per count, 400 rows, mean of 5 replicates'
heading α "${models[@]}"
balanced 128 >tree.nwk
for rule in '2000 / 2 ^ d' '5 * 2 ^ d'; do
  varying tree.nwk 128 "$rule" 2 >truth.tsv
  row "${rule/d/depth}" $(for seed in 1 2 3 4 5; do
    dm-sim -m truth.tsv --rows 400 --depth 380 --seed $seed | dm-split --train train.dmb --test test.dmb
    all tree.nwk $seed
  done | means %.4f)
done
row 'the paper, on the first' - -0.2646 -0.3451 -0.3451 -0.2578 - -

title 'True minus permuted order: 40 features, 1000 rows, held-out nats a count over 8 replicates'
heading Data 'Mean gain' 'Replicates with a gain' Paper
seq 40 | dm-tree build comb >comb.nwk
varying comb.nwk 40 '20 * 1.2 ^ d' 0.5 >ordered.tsv
dm-sim -m ordered.tsv --rows 1 --depth 1e9 | dm-fit --alpha0 200 >exchangeable.tsv
for kind in ordered exchangeable; do
  read -r gain wins < <(for seed in $(seq 8); do
    dm-sim -m $kind.tsv --rows 1000 --depth 1000 --seed "$seed" | dm-split --train train.dmb --test test.dmb
    dm-tree build shuffle --seed "$seed" comb.nwk >permuted.nwk
    echo "$(on comb.nwk none) $(on permuted.nwk none)"
  done | awk '{ sum += $1 - $2; wins += $1 > $2 } END { printf "%+.5f %d\n", sum / NR, wins }')
  row $kind "$gain" "$wins" "$([ $kind = ordered ] && echo '+0.0024, 8 of 8' || echo '0.26% of that')"
done

if [ -n "$data" ]; then
  counts=$data/moving-pictures/counts.tsv.zst phylogeny=$data/moving-pictures/tree.nwk
  title 'Moving Pictures thinned 70/30: mean of 5 seeds'
  heading Model 'Held-out, per count' 'Paper, on another tree'
  lines "$(for seed in 1 2 3 4 5; do
    dm-split --by count --fraction 0.7 --seed $seed --train train.dmb --test test.dmb "$counts"
    all "$phylogeny" $seed
  done | means %.3f)" '-1.750 -0.314 -0.255 -0.255 -0.231 - -' "${models[@]}"

  title 'Moving Pictures with whole samples held out: every fifth, in five folds'
  heading Fold "${models[@]}"
  for fold in 0 1 2 3 4; do
    dm-convert -q "$counts" | awk -v fold=$fold '$1 != last { n++; last = $1 } { print >(n % 5 == fold ? "test.dmb" : "train.dmb") }'
    row $fold $(all "$phylogeny" 1 | means %.4f)
  done

  title 'Visium, with genes as rows and spots as tips of a quadtree: a fifth of the genes held out'
  heading Model 'Held-out, per count' 'Paper, on 2000 genes'
  dm-tree build quadtree "$data/visium/tissue_positions_list.csv" >spots.nwk
  dm-convert -q --transpose "$data/visium/counts.tsv.zst" | dm-split --train train.dmb --test test.dmb
  lines "$(all spots.nwk 1 | means %.4f)" '-0.487 -0.291 -0.406 -0.406 -0.271 - -' "${models[@]}"
fi
