# The verdict of dm-report where the null is true. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154
[ -n "$data" ] || return 0

# fit COUNTS [FLAG...]: prints a model of the kind that the flags ask for.
fit() {
  case ${2:-} in
  --tree) dm-tree stats -q "${@:2}" "$1" | dm-fit -q --pool shrink ;;
  *) dm-fit -q "${@:2}" "$1" ;;
  esac
}

# faults COUNTS [FLAG...]: prints 1 if the report on a model of COUNTS finds a failure, and otherwise 0.
faults() {
  local groups=()
  [ "${2:-}" != --groups ] || groups=("${@:2}")
  fit "$@" >own.model
  dm-report -q -m own.model "${groups[@]}" "$1" | grep -c -E '<li>.* vary (more|less|over)' || true
}

# study NAME COUNTS ROWS [FLAG...]: fits the real counts, and reports on them and on 20 draws from their model.
study() {
  local seed false=0 flags=("${@:4}") sheet=()
  fit "$2" "${@:4}" >real.model
  [ "${4:-}" != --groups ] || flags=(--groups drawn.sheet) sheet=(--obs drawn.sheet)
  for seed in $(seq 201 220); do
    dm-sim -m real.model --rows "$3" --seed "$seed" "${sheet[@]}" -o drawn.dmb
    false=$((false + $(faults drawn.dmb "${flags[@]}")))
  done
  row "$1" "$([ "$(faults "$2" "${@:4}")" = 0 ] && echo no || echo yes)" "$3" "$false of 20"
}

title "Reports that find a failure in the features' variances"
heading Model 'On the real counts' 'Rows drawn from it' 'On those'
pictures=$data/moving-pictures
study 'PBMC 3k' "$data/pbmc3k" 300
study 'Moving Pictures' "$pictures/counts.tsv.zst" 34
study 'the same, by body site' "$pictures/counts.tsv.zst" 34 --groups "$pictures/sample-metadata.tsv" --group-by body-site
study 'the same, on its phylogeny' "$pictures/counts.tsv.zst" 34 --tree "$pictures/tree.nwk"
study reuters "$data/labelled/reuters/counts.tsv.zst" 500
study CITE-seq "$data/cite-seq/counts.tsv.zst" 500
study yeast "$data/labelled/yeast/counts.tsv.zst" 6

title 'Maps of Visium, on a quadtree'
heading 'Genes mapped, of the 100 real ones' 'Of 20 draws of 100 from their model, those with any map'
positions=$data/visium/tissue_positions_list.csv
dm-tree build quadtree "$positions" -o spots.nwk
dm-convert -q --transpose "$data/visium/counts.tsv.zst" -o genes.dmb
fit genes.dmb --tree spots.nwk >real.model

# maps COUNTS: prints the number of maps in the report on a model of COUNTS.
maps() { fit "$1" --tree spots.nwk | dm-report -q -m - --positions "$positions" "$1" | grep -c 'The box' || true; }

for seed in $(seq 201 220); do
  dm-sim -m real.model --rows 100 --seed "$seed" -o drawn.dmb
  maps drawn.dmb
done >found
row "$(maps genes.dmb)" "$(grep -c -v '^0$' found || true)"

# apart COUNTS SHEET: prints 1 if the report says that the sheet's batches lie apart, and otherwise 0.
apart() { dm-report -q --groups "$2" --batch batch "$1" | grep -c -E '<li>The batches lie' || true; }

# batches NAME COUNTS SHEET COLUMN: reports on the real batches, and on 20 shuffles of them.
batches() {
  local seed false=0
  grep -v '^#q2' "$3" >real.sheet
  for seed in 0 $(seq 20); do
    { echo batch && column "$4" <real.sheet | awk '{ print NR "\t" $0 }' | if [ "$seed" = 0 ]; then cat; else shuffled "$seed"; fi | cut -f2; } |
      paste <(cut -f1 real.sheet) - >"$seed.sheet"
    [ "$seed" = 0 ] || false=$((false + $(apart "$2" "$seed.sheet")))
  done
  row "$1" "$([ "$(apart "$2" 0.sheet)" = 0 ] && echo no || echo yes)" "$false of 20"
}

title 'Reports that find the batches apart'
heading Batches 'As they are' Shuffled
batches '`pbmc-chemistries`' "$data/labelled/pbmc-chemistries/"{counts.tsv.zst,labels.tsv} batch
batches "Moving Pictures' body sites" "$pictures/"{counts.tsv.zst,sample-metadata.tsv} body-site
awk 'NR == 1 || seen[$2]++ < 4' "$data/labelled/yeast/labels.tsv" >eight.sheet
dm-convert -q --rows eight.sheet "$data/labelled/yeast/counts.tsv.zst" -o eight.dmb
batches 'the strains of eight yeast samples' eight.dmb eight.sheet label
