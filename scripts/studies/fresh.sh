# The embeddings of sets that had no part in the design of ours. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154
[ -n "$data" ] || return 0
# shellcheck source=scripts/studies/lib/labelled.sh
. "$root/scripts/studies/lib/labelled.sh"

sets=(hashed-lines cortex-layers zeisel-brain intestine worm-neurons bladder snare-cortex diet cirrhosis bbc webkb)
embedders=(by_score 'by_recipe tfidf' 'by_recipe log' 'by_recipe pearson' 'by_recipe scaled')
recipes=('score embedding' TF-IDF 'shifted log' 'Pearson residuals' "scanpy's tutorial")

title 'Eleven fresh sets, at the better of plain and unit length: accuracy, ARI of k-means, ARI of `dm-knn`'
heading Set "${recipes[@]}"
for set in "${sets[@]}"; do
  dm-convert -q "$data/labelled/$set/counts.tsv.zst" -o fresh.tsv
  cells=()
  for i in "${!recipes[@]}"; do
    ${embedders[i]} fresh.tsv "$i.scores"
    cells+=("$("$python" "$root/scripts/studies/judge.py" --all "$data/labelled/$set/labels.tsv" "$i.scores" | tee -a "fresh.$i" |
      awk '{ for (i = 1; i <= 3; i++) printf "%.0f%s", ($i > $(i + 3) ? $i : $(i + 3)), i < 3 ? ", " : "\n" }')")
  done
  "$python" "$root/scripts/studies/judge.py" --all --shuffle "$data/labelled/$set/labels.tsv" 0.scores >>fresh.shuffled
  row "\`$set\`" "${cells[@]}"
done

# both_forms NAME FIGURES: prints a row of the means.
both_forms() { row "$1" "$(means %.1f <"$2" | awk '{ print $1 ", " $2 ", " $3 " | " $4 ", " $5 ", " $6 }')"; }

title 'Their means'
heading Recipe Plain 'At unit length'
for i in "${!recipes[@]}"; do both_forms "${recipes[i]}" "fresh.$i"; done
both_forms 'control: shuffled labels' fresh.shuffled
