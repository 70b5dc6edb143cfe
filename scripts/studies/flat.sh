# The flat model. Sourced by scripts/reproduce.
# shellcheck shell=bash disable=SC2154,SC2046

# truth COLS SHAPE ALPHA0 SEED: prints a model whose composition is a Dirichlet(SHAPE) draw,
# which one very deep row of a uniform DM is.
truth() { dm-sim --rows 1 --cols "$1" --skew 0 --alpha0 "$(calc "$1 * $2" %g)" --depth 1e12 --seed "$4" | dm-fit --alpha0 "$3"; }

title 'Recovery of α0: relative RMSE over 20 matrices of 500 rows, depth 1000'
heading α0 'K = 100' 'K = 1000' 'K = 10000' Paper
for alpha0 in 10 100 1000 1e4 1e6; do
  cells=()
  for cols in 100 1000 10000; do
    cells+=("$(for seed in $(seq 20); do
      truth $cols 0.4 $alpha0 "$seed" | dm-sim -m - --rows 500 --depth 1000 --seed "$seed" --to dmb | dm-fit -q --show summary | value alpha0
    done | awk -v truth=$alpha0 '$1 == "inf" { inf++; next } { sum += ($1 / truth - 1) ^ 2 } END { if (inf) print inf " fits at inf"; else printf "%.3f\n", sqrt(sum / NR) }')")
  done
  row $alpha0 "${cells[@]}" "$([ $alpha0 = 1e6 ] && echo 'not identifiable' || echo accurate)"
done

title 'The multinomial limit, and shrinkage (α0 = 100, K = 200)'
heading Figure Ours Paper
truth 200 0.4 100 1 | dm-sim -m - --rows 500 --depth 400 -o counts.dmb
dm-resid --alpha0 inf --value term --digits 17 counts.dmb >multinomial.tsv
gap() { dm-resid --alpha0 "$1" --value term --digits 17 counts.dmb | paste - multinomial.tsv | awk '{ print ($3 > $6 ? $3 - $6 : $6 - $3) }' | means %.17g; }
row 'slope of the mean gap in c against α0, log-log, 1e6 to 1e8' "$(calc "log($(gap 1e8) / $(gap 1e6)) / log(100)" %.3f)" -0.95
row 'mean shrinkage at counts 1, 2, 3-5, >5' "$(rounded %.3f $(dm-score --by bin counts.dmb | column shrinkage))" '0, then growing'

title 'Null calibration: 200 matrices of 200 rows, K = 50, α0 = 200, depth 440'
heading Figure Ours Paper
moments() { awk '{ sum += $3; squares += $3 * $3 } END { printf "%g %g ", sum / NR, squares / NR - (sum / NR) ^ 2 }'; }
read -r -a mean < <(for seed in $(seq 200); do
  truth 50 0.4 200 "$seed" | dm-sim -m - --rows 200 --depth 440 --seed "$seed" -o counts.dmb
  dm-resid counts.dmb | moments
  dm-resid --value clipped counts.dmb | moments
  dm-resid --family multinomial counts.dmb | moments
  dm-resid --family multinomial --value clipped counts.dmb | moments
  dm-score counts.dmb | value deviance
done | means %.3f)
row 'DM residual: mean, variance' "${mean[0]}, ${mean[1]}" '0.147, 2.323'
row 'clipped DM residual' "${mean[2]}, ${mean[3]}" '0.752, 0.920'
row 'multinomial residual' "${mean[4]}, ${mean[5]}" '1.045, 1.932'
row 'clipped multinomial residual' "${mean[6]}, ${mean[7]}" -
row 'deviance, against n(K − 1) = 9800' "${mean[8]%.*}" 8985

title 'Joint minus fixed composition, in nats a row (K = 200, α0 = 200, 5 replicates)'
heading 'Training rows' Training Paper Held-out Paper 'Held-out, minus the true model'
while read -r rows paperTraining paperHeldOut; do
  read -r training heldOut trueModel < <(for seed in 1 2 3 4 5; do
    truth 200 0.3 200 "$seed" >truth.tsv
    dm-sim -m truth.tsv --rows "$rows" --depth 440 --seed "$seed" -o train.dmb
    dm-sim -m truth.tsv --rows 1000 --first-row 5000 --depth 440 --seed "$seed" -o test.dmb
    for scored in train.dmb test.dmb; do
      for joint in true false; do dm-fit --joint=$joint train.dmb | dm-score -q -m - $scored | value loglik_per_row; done
    done | paste -s - | awk -v truth="$(dm-score -m truth.tsv test.dmb | value loglik_per_row)" '{ print $1 - $2, $3 - $4, $3 - truth }'
  done | means %+.3f)
  row "$rows" "$training" "$paperTraining" "$heldOut" "$paperHeldOut" "$trueModel"
done <<'END'
25 +1.42 -14.46
50 +0.82 -4.95
100 +0.39 -2.75
250 +0.16 -0.88
500 +0.09 -0.19
1000 +0.05 -0.08
2500 +0.02 -0.03
END

# compare NAME PAPER: prints the held-out row for train.dmb and test.dmb.
compare() {
  dm-fit -q train.dmb | dm-score -q -m - --nb test.dmb >score
  row "$1" "$(rounded %.4g "$(value alpha0 <score)")" "$(rounded %.3f "$(heldout test.dmb --joint train.dmb)" \
    $(for key in loglik multinomial_loglik nb_loglik; do value ${key}_per_count <score; done))" "$2"
}
halves() { dm-split --train train.dmb --test test.dmb "$@"; }

title 'Held-out log-likelihood per count, with a fifth of the rows held out'
heading Data α0 'Joint DM, DM, multinomial, NB' Paper
size=(--cols 200 --skew 1 --depth 1000)
(dm-sim "${size[@]}" --rows 375 --alpha0 200 && dm-sim "${size[@]}" --rows 375 --alpha0 200 --first-row 376 --seed 2) | halves
compare 'mixture of two DMs' '-0.30, -0.31, -0.98, -0.76'
dm-sim "${size[@]}" --rows 750 --family nb --theta 2 | halves
compare 'negative binomials of size 2' -
for noise in '0.3 0' '1 0' '1 3'; do
  dm-sim "${size[@]}" --rows 750 --family logistic-normal --sigma "${noise% *}" --rank "${noise#* }" | halves
  compare "logistic-normal, σ ${noise% *}, $([ "${noise#* }" = 0 ] && echo isotropic || echo "rank ${noise#* }")" 'DM at least the multinomial'
done
if [ -n "$data" ]; then
  halves "$data/pbmc3k"
  compare 'PBMC 3k' 'α0 4.7e3; -, -1.27, -1.35, -1.45'
  halves "$data/cite-seq/counts.tsv.zst"
  compare 'CITE-seq (the paper: a smaller run)' '-, -0.02, -0.81, -0.06'
  halves "$data/associated-press/counts.tsv.zst"
  compare 'Associated Press (the paper: Reuters)' '-, -3.657, -4.258, -'
fi
