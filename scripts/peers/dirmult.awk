# Compares the output of dirmult.R with that of dm-fit --show cols.
NR == FNR { theirs[$1] = $2; next }
$1 in theirs { compared++; miss = $5 / theirs[$1] - 1; if (miss * miss > worst * worst) worst = miss < 0 ? -miss : miss }
END { printf "compared\t%d\nworst\t%.2g\n", compared, worst }
