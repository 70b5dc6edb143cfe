# dm-diff --reference against edgeR and limma-voom, when the total moves. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046
[ -n "$data" ] || return 0
need python3-numpy r-bioc-edger r-bioc-limma

# rates NAME METHOD: prints the false-discovery proportion and the power of the q-values in NAME.METHOD.
# The power is over the changed features that dm-diff tests.
rates() {
  awk 'FILENAME == ARGV[1] { changed[$1]; next } $2 == "NA" { next } FILENAME == ARGV[2] { all += $1 in changed }
    FILENAME == ARGV[3] && $2 < 0.05 { found++; right += $1 in changed }
    END { print found ? 1 - right / found : 0, right / all }' "$1.changed" "./$1.total" "$1.$2"
}

# against SET ROWS CHANGE: prints a row for SET.tsv, with that many rows a side.
against() {
  local seed name names=() method cells=()
  for seed in 1 2 3; do
    name=$1-$2-$3-$seed
    names+=("$name")
    "$python" "$root/scripts/studies/plant.py" "$1.tsv" "$2" "$2" "$3" $seed "$name"
    for method in total median; do
      dm-diff --groups "$name.sheet" --a A --reference $method "$name.tsv" 2>"$name.$method.log" | sed 1d | cut -f1,6 >"$name.$method"
    done
  done
  Rscript "$root/scripts/peers/designs.R" "${names[@]}" >/dev/null
  for method in total median edgeR voom; do
    cells+=("$(rounded %.2f $(for name in "${names[@]}"; do rates "$name" $method; done | means %g))")
  done
  row "$1" "$2" "$3" "${cells[@]}" "$(cat "${names[@]/%/.total.log}" | awk '/typical feature/ { n++ } END { print n + 0 }') of 3"
}

# unchanged SET ROWS_A ROWS_B: prints a row for 20 random deals of SET.tsv, without and with two random strata.
unchanged() {
  local seed strata cells=()
  rm -f ./*.null
  dm-convert -q "$1.tsv" -o all.dmb
  for seed in $(seq 20); do
    cut -f1 "$1.tsv" | uniq | shuffled "$seed" |
      awk -v a="$2" -v b="$3" 'BEGIN { print "row\tside\tbatch" } NR <= a + b { print $1 "\t" (NR <= a ? "a" : "b") "\t" NR % 2 }' >sheet.tsv
    for strata in '' batch; do
      local flags=(--groups sheet.tsv --group-by side --a a ${strata:+--strata "$strata"} all.dmb)
      dm-diff "${flags[@]}" >total.tsv 2>total.log
      dm-diff -q --reference median "${flags[@]}" >median.tsv
      awk '$6 != "NA" && FNR > 1 && $6 < 0.05 { hit[FILENAME] = 1 } /typical feature/ { warned = 1 }
        END { print hit["total.tsv"] + 0, hit["median.tsv"] + 0, warned + 0 }' total.tsv median.tsv total.log >>"by$strata.null"
    done
  done
  for strata in '' batch; do
    cells+=("$(awk '{ total += $1; median += $2; warned += $3 } END { print total ", " median ", " warned }' "by$strata.null")")
  done
  row "$1" "$2, $3" "${cells[@]}"
}

awk '$2 == "WT" { print $1 }' "$data/labelled/yeast/labels.tsv" >rows.txt
dm-convert -q --rows rows.txt "$data/labelled/yeast/counts.tsv.zst" -o wild.tsv
dm-stats --show cols wild.tsv | awk 'NR > 1 && NR % 2 { print $1 }' >cols.txt
dm-convert -q --cols cols.txt wild.tsv -o yeast.tsv
awk '$2 == "Stool" && !seen[$3]++ { print $1 }' "$data/labelled/body-sites/labels.tsv" >rows.txt
dm-convert -q --rows rows.txt "$data/labelled/body-sites/counts.tsv.zst" | dm-convert -q --min-col-rows 20 -o stool.tsv

title 'Features thinned to a third in A: FDP, power over 3 seeds'
heading Data 'Rows a side' Changed '`total`' '`median`' edgeR limma-voom '`total` warns'
for change in tenth abundant; do
  for rows in 3 10 20; do against yeast $rows $change; done
  against stool 70 $change
done

title 'Nothing changed: of 20 random deals, those with any q < 0.05 under `total`, under `median`, and with the warning'
heading Data 'Rows in A, B' 'Without strata' 'In two random strata'
unchanged yeast 3 3
unchanged yeast 20 20
unchanged stool 5 5
unchanged stool 15 125
unchanged stool 70 70
