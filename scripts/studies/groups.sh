# Two groups. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046

# deal SHARE SEED: prints a sheet that puts about that share of the rows of counts.tsv in group a.
deal() {
  dm-split counts.tsv --fraction "$1" --seed "$2" --train a.tsv --test b.tsv
  awk '$1 != last { print $1 "\t" substr(FILENAME, 1, 1); last = $1 }' a.tsv b.tsv
}

# inject SEED: thins a tenth of the features to a third, in a.tsv or in b.tsv, and lists them in changed.
inject() {
  dm-stats --show cols counts.tsv | awk -v seed="$1" 'NR > 1 && (NR + seed) % 10 == 0 { print $1 "\t" (++n % 2 ? "a" : "b") }' >changed
  local side
  for side in a b; do
    awk -v side=$side 'NR == FNR { if ($2 == side) thin[$1]; next } { print >($2 in thin ? "thin.tsv" : "keep.tsv") }' changed $side.tsv
    dm-split thin.tsv --by count --fraction 1/3 --seed "$1" --train - | cat - keep.tsv | sort -s -k1,1
  done
}

# study NAME: prints the rows for counts.tsv.
study() {
  local seed share variance variances=(feature dm multinomial nb)
  rm -f ./*.result
  for seed in $(seq 10); do
    for share in 0.5 0.1; do
      deal $share "$seed" >sheet.tsv
      inject "$seed" >injected.tsv
      for variance in "${variances[@]}"; do
        [ $share != 0.5 ] || dm-diff -q --groups sheet.tsv --a a --min-count 20 --variance "$variance" counts.tsv |
          awk 'NR > 1 && $5 != "NA" { n++; rejected += $5 < 0.05; found += $6 < 0.05 } END { print 100 * rejected / n, found == 0, found }' >>"$variance.null.result"
        dm-diff -q --groups sheet.tsv --a a --min-count 20 --variance "$variance" injected.tsv |
          awk 'NR == FNR { changed[$1]; next } FNR > 1 && $6 != "NA" { true = $1 in changed; all += true; if ($6 < 0.05) { found++; right += true } }
            END { print found ? 1 - right / found : 0, right / all }' changed - >>"$variance.$share.result"
      done
    done
  done
  for variance in "${variances[@]}"; do
    read -r rejected clean found < <(means %.1f <"$variance.null.result")
    row "$1" "\`$variance\`" "$rejected%" "$(calc "10 * $clean") of 10; $found" "$(rounded %.3f $(means %g <"$variance.0.5.result"))" "$(rounded %.3f $(means %g <"$variance.0.1.result"))"
  done
}

title 'Random groups within one population, 10 seeds, features with at least 20 counts'
heading Data '`--variance`' 'Null halves: p < 0.05' 'Splits with no q < 0.05; mean found' 'Halves: FDP, power' '1 to 9: FDP, power'
dm-sim --family nb --theta 2 --rows 400 --cols 2000 --skew 1.5 --depth 1500 >counts.tsv
study 'negative binomials'
if [ -n "$data" ]; then
  for type in 'Naive CD4 T' 'CD14+ Mono' B; do
    cells "$type" >counts.tsv
    study "$type"
  done
  row 'the paper, on a tissue atlas' '`dm`, `multinomial`, `nb`' '4.6%, 17%, 7.6%' - - -

  title 'The HAP1 screen: three replicates at T18 against one at T0'
  heading '`--variance`' 'Guides at q < 0.05' 'Of CEGv2 genes' 'Of NEGv1 genes' 'Average precision of z' 'Of `log2fc_shrunk`' 'Of `log2fc`'
  gzip -dc "$data/crispr/reads_hap1.txt.gz" | tr -d '\r' >screen.txt
  dm-convert -q screen.txt >counts.tsv
  printf 'HAP1_T0\tT0\nHAP1_T18A\tT18\nHAP1_T18B\tT18\nHAP1_T18C\tT18\n' >sheet.tsv
  awk 'FILENAME ~ /CEGv2/ { kind[$1] = 1; next } FILENAME ~ /NEGv1/ { kind[$1] = 0; next } FNR > 1 && $2 in kind { print $1, kind[$2] }' \
    "$data/crispr/CEGv2.txt" "$data/crispr/NEGv1.txt" screen.txt >essential
  precision() {
    awk -v at="$1" 'NR == FNR { kind[$1] = $2; next } $1 in kind && $at != "NA" { print $at, kind[$1] }' essential diff.tsv | sort -s -k1,1g |
      awk '$2 { sum += ++hits / NR } END { printf "%.3f\n", sum / hits }'
  }
  for variance in feature dm multinomial nb; do
    dm-diff --groups sheet.tsv --a T18 --b T0 --variance $variance counts.tsv >diff.tsv
    row "\`$variance\`" $(awk 'NR == FNR { kind[$1] = $2; next } FNR > 1 && $6 != "NA" && $6 < 0.05 { n++; if ($1 in kind) of[kind[$1]]++ }
      END { printf "%d %.1f%% %.1f%%\n", n, n ? 100 * of[1] / n : 0, n ? 100 * of[0] / n : 0 }' essential diff.tsv) "$(precision 4)" "$(precision 3)" "$(precision 2)"
  done
fi
