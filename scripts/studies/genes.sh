# Genes from their guides. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046
[ -n "$data" ] || return 0

# by_gene NAME SCREEN GENES FLAGS SAMPLE:GROUP:LINE...: prints the row of one comparison, of group a with b.
by_gene() {
  (echo sample:group:line && printf '%s\n' "${@:5}") | tr : '\t' >sheet.tsv
  dm-convert -q "$2" | dm-diff -q --groups sheet.tsv --a a --reference median --col-groups "$3" --by col-group $4 >genes.tsv
  row "$1" $(awk -F'\t' 'FILENAME ~ /CEGv2/ { essential[$1]; next } FILENAME ~ /NEGv1/ { other[$1]; next } FNR > 1 {
      all++; ceg += $1 in essential; neg += $1 in other
      if ($6 < 0.05 && $4 > 0) up++
      if ($6 < 0.05 && $4 < 0) { down++; cegDown += $1 in essential; negDown += $1 in other } }
    END { printf "%d %d %d %d/%d %d/%d\n", all, down, up, cegDown, ceg, negDown, neg }' "$data/crispr/CEGv2.txt" "$data/crispr/NEGv1.txt" genes.tsv)
}

# dealt SCREEN: prints a sheet of the screen's guides, with their genes dealt out at random.
dealt() {
  gzip -dcf "$1" | tr , '\t' | tail -n +2 | cut -f1,2 >guides.tsv
  cut -f2 guides.tsv | awk 'BEGIN { srand(1) } { print rand() "\t" $0 }' | sort -g | cut -f2 | paste <(cut -f1 guides.tsv) -
}

title 'Genes at q < 0.05, by the ranks of their guides'
heading Comparison Genes Depleted Enriched 'Depleted of CEGv2' 'Of NEGv1'
hap1=$data/crispr/reads_hap1.txt.gz
days=(HAP1_T0:b:1 HAP1_T18A:a:1 HAP1_T18B:a:1 HAP1_T18C:a:1)
by_gene 'HAP1, T18 against T0' "$hap1" "$hap1" '' "${days[@]}"
dealt "$hap1" >dealt.tsv
by_gene 'the same, with the guides dealt to genes at random' "$hap1" dealt.tsv '' "${days[@]}"
for one in A B C; do
  by_gene "HAP1, T18$one against the other two replicates" "$hap1" "$hap1" '' $(printf 'HAP1_T18%s:b:1\n' A B C | sed "/$one:/s/:b/:a/")
done
demo=$data/crispr/leukemia.new.csv
times=(HL60.initial:b:HL60 KBM7.initial:b:KBM7 HL60.final:a:HL60 KBM7.final:a:KBM7)
by_gene 'MAGeCK demo, final against initial, within cell lines' "$demo" "$demo" '--strata line' "${times[@]}"
dealt "$demo" >dealt.tsv
by_gene 'the same, with the guides dealt to genes at random' "$demo" dealt.tsv '--strata line' "${times[@]}"
by_gene 'the same, with the times of one line swapped' "$demo" "$demo" '--strata line' HL60.initial:a:HL60 KBM7.initial:b:KBM7 HL60.final:b:HL60 KBM7.final:a:KBM7
by_gene 'MAGeCK demo, one initial sample against the other' "$demo" "$demo" '' HL60.initial:a:1 KBM7.initial:b:1

# lineages SHEET: prints the number of lineages at q < 0.05, and 1 if their sums were tested.
lineages() {
  local files=$data/moving-pictures
  dm-diff --groups "$1" --a gut --col-groups "$files/taxonomy.qza" --by col-group "$files/table.qza" 2>log |
    awk -F'\t' 'NR > 1 && $6 < 0.05 { n++ } END { printf "%d ", n }'
  awk '/move together/ { n++ } END { print n + 0 }' log
}

title 'Lineages of Moving Pictures at q < 0.05: the gut against the other sites'
heading Labels 'Runs with any' 'Lineages in all' 'Runs that test the sums'
tail -n +3 "$data/moving-pictures/sample-metadata.tsv" | cut -f1,3 >sites.tsv
row real $(lineages sites.tsv | awk '{ print ($1 > 0), $0 }')
row '20 shuffles' $(for seed in $(seq 20); do
  lineages <(shuffled "$seed" <sites.tsv | cut -f2 | paste <(cut -f1 sites.tsv) -)
done | awk '{ runs += $1 > 0; found += $1; summed += $2 } END { print runs, found, summed }')

title 'Markers where there are none: PBMC 3k with its labels shuffled, `dm-diff --each --markers 10`'
heading Shuffles 'Comparisons' 'Those with any marker' 'Markers in all'
dm-convert -q "$data/pbmc3k" -o pbmc.dmb
tail -n +2 "$data/pbmc3k/labels.tsv" >labels.tsv
for seed in $(seq 10); do
  cut -f2 labels.tsv | awk -v seed="$seed" 'BEGIN { srand(seed) } { print rand() "\t" $0 }' | sort -g | cut -f2 | paste <(cut -f1 labels.tsv) - >sheet.tsv
  dm-diff -q --groups sheet.tsv --each --markers 10 pbmc.dmb | column a | sed "s/^/$seed /"
done >found
row 10 $((10 * $(cut -f2 labels.tsv | sort -u | wc -l))) "$(uniq found | wc -l)" "$(wc -l <found)"
