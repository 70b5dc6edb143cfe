# dm-diff --test glm against the test of proportions, edgeR and limma-voom. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2016
[ -n "$data" ] || return 0
need python3-numpy python3-scipy python3-pandas r-bioc-edger r-bioc-limma zstd

title 'Null runs of 20 with any q < 0.05; then FDP and power over 5 planted runs'
heading Scenario '`proportions`' '`glm`' 'Its oracle' 'edgeR QL' limma-voom
"$python" "$root/scripts/studies/designs.py" "$data" scenarios

title 'The other flags of `--test glm`, in the same terms'
heading Flags '`glm`'
"$python" "$root/scripts/studies/designs.py" "$data" modes
