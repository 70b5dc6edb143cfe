# Two groups on a tree. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046
[ -n "$data" ] || return 0

# found SHEET [FLAG...]: prints the number of branches at q < 0.05, for counts.dmb and model.tsv.
found() {
  dm-diff -q -m model.tsv --groups "$1" --a a "${@:2}" counts.dmb | awk 'NR > 1 && $6 != "NA" && $6 < 0.05 { n++ } END { print n + 0 }'
}

# dealt A B SEED: prints a sheet that puts A random rows of rows.tsv in group a, and B in group b.
dealt() {
  printf 'key\tgroup\tstratum\n'
  shuffled "$3" <rows.tsv |
    awk -F'\t' -v OFS='\t' -v a="$1" -v b="$2" 'NR <= a + b { print $1, NR <= a ? "a" : "b", $2 }'
}

# shuffles NAME TIMES "A B"...: prints a row for each pair of sizes, tested with the array flags.
shuffles() {
  local name=$1 times=$2 sizes seed
  for sizes in "${@:3}"; do
    # shellcheck disable=SC2086
    row "$name" "${sizes/ / and }" "$(for seed in $(seq "$times"); do
      dealt $sizes "$seed" >sheet.tsv
      found sheet.tsv "${flags[@]}"
    done | awk '{ any += $1 > 0 } END { print any " of " NR }')"
  done
}

# fit TREE [FLAG...]: fits model.tsv to counts.dmb.
fit() { dm-tree stats -q --tree "$@" counts.dmb | dm-fit -q --pool shrink >model.tsv; }

# contrast NAME SHEET COLUMN GROUP: adds a row to real.md, for a group against the other rows of rows.tsv.
contrast() {
  awk -F'\t' -v OFS='\t' -v at="$3" -v a="$4" 'BEGIN { print "key", "group", "stratum" }
    NR == FNR { stratum[$1] = $2; next } $1 in stratum { print $1, $at == a ? "a" : "b", stratum[$1] }' rows.tsv "$2" >sheet.tsv
  row "$1" "$4, $(grep -c $'\ta\t' sheet.tsv) of $(wc -l <rows.tsv)" "$(found sheet.tsv "${flags[@]}")" >>real.md
}

title 'Branches under shuffled labels'
heading Data Rows 'Shuffles with any q < 0.05'
: >real.md
pictures=$data/moving-pictures
dm-convert -q "$pictures/counts.tsv.zst" -o counts.dmb
dm-tree build taxonomy -q "$pictures/taxonomy.tsv" -o taxonomy.nwk
subject=$(head -n 1 "$pictures/sample-metadata.tsv" | tr '\t' '\n' | grep -nx subject | cut -d: -f1)
awk -F'\t' -v at="$subject" 'NR > 1 && !/^#/ { print $1 "\t" $at }' "$pictures/sample-metadata.tsv" >rows.tsv
site=$(head -n 1 "$pictures/sample-metadata.tsv" | tr '\t' '\n' | grep -nx body-site | cut -d: -f1)

flags=()
fit "$pictures/tree.nwk"
shuffles 'Moving Pictures, phylogeny' 100 '3 3' '3 31' '8 26' '17 17'
contrast 'Moving Pictures, phylogeny' "$pictures/sample-metadata.tsv" "$site" gut
fit taxonomy.nwk
shuffles 'Moving Pictures, taxonomy' 100 '8 26' '17 17'
contrast 'Moving Pictures, taxonomy' "$pictures/sample-metadata.tsv" "$site" gut
flags=(--strata stratum)
fit "$pictures/tree.nwk" --groups rows.tsv
shuffles 'Moving Pictures, phylogeny, within subjects' 100 '8 26' '17 17'
contrast 'Moving Pictures, phylogeny, within subjects' "$pictures/sample-metadata.tsv" "$site" gut

# 400 samples of all sites, with the site as stratum.
labels=$data/labelled/body-sites/labels.tsv
tail -n +2 "$labels" | cut -f1,2 | shuffled 0 | sed -n 1,400p >rows.tsv
dm-convert -q "$data/labelled/body-sites/counts.tsv.zst" | awk 'NR == FNR { keep[$1]; next } $1 in keep' rows.tsv - |
  dm-convert -q -o counts.dmb
dm-tree build learn -q counts.dmb -o learned.nwk

flags=()
fit learned.nwk
shuffles 'body-sites, learned' 20 '10 10' '3 397' '20 380' '200 200'
contrast 'body-sites, learned' "$labels" 2 Saliva
flags=(--strata stratum)
fit learned.nwk --groups rows.tsv
shuffles 'body-sites, learned, within sites' 20 '20 380' '200 200'

title 'Branches under the real labels'
heading Data 'Group A, against the rest' 'Branches at q < 0.05'
cat real.md
