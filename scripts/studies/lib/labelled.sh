# What the studies of the labelled sets share. Sourced by them.
# shellcheck shell=bash disable=SC2154
need python3-pandas python3-sklearn

# runs SET: writes the counts of the two runs, SET.whole.tsv and SET.thinned.tsv, unless they are there.
runs() {
  [ ! -e "$1.thinned.tsv" ] || return 0
  dm-convert -q --min-col-rows 3 "$data/labelled/$1/counts.tsv.zst" -o "$1.whole.tsv"
  "$python" "$root/scripts/studies/thin.py" <"$1.whole.tsv" | dm-convert -q --min-col-rows 3 -o "$1.thinned.tsv"
}

# judged SET EMBED [FLAG...]: prints the accuracy and ARI over both runs, with the flags of judge.py.
# EMBED is a command that takes the files of the counts and of the scores as its last arguments.
judged() {
  local run
  runs "$1"
  for run in whole thinned; do
    [ -e "$1.$run.$2.scores" ] || $2 "$1.$run.tsv" "$1.$run.$2.scores"
  done
  "$python" "$root/scripts/studies/judge.py" "${@:3}" "$data/labelled/$1/labels.tsv" "$1".{whole,thinned}."$2".scores
}

# across NAME EMBED [FLAG...]: prints a row with the figures of each of $sets, and their mean.
across() {
  local set cells
  for set in "${sets[@]}"; do
    judged "$set" "${@:2}"
  done >figures.txt
  mapfile -t cells < <(awk '{ printf "%.0f, %.0f\n", $1, $2 }' figures.txt | sed 's/-0$/0/')
  row "$1" "${cells[@]}" "$(means %.1f <figures.txt | sed 's/ /, /')"
}

# by_score COUNTS SCORES: the score embedding.
by_score() { dm-pca -q --counts -k 20 "$1" -o "$2"; }

# by_recipe RECIPE COUNTS SCORES: one of the usual embeddings.
by_recipe() { "$python" "$root/scripts/peers/recipes.py" "$@"; }
