# dm-align against no correction, a regression and Harmony. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2016
[ -n "$data" ] || return 0
need_conda

title 'Accuracy, transfer, mixing'
heading Study 'No correction' '`--factor`' Harmony '`dm-align`'
"$conda/python" "$root/scripts/studies/alignment.py" "$data" studies

title '`sorted-pbmc` dealt into batches at random: accuracy, transfer, mixing'
heading Batches 'As they are' Aligned 'Each shifted' 'Shifted, and aligned'
"$conda/python" "$root/scripts/studies/alignment.py" "$data" small

title 'Percent of the other batches that get the right label from the first'
heading Study Projected 'And aligned by `--against`'
"$conda/python" "$root/scripts/studies/alignment.py" "$data" queries
