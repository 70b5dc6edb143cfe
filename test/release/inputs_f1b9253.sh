# Makes the further inputs of commands_f1b9253.sh, after inputs.sh.
cp "$ROOT"/internal/base/workbook/testdata/*.xlsx "$ROOT"/internal/format/parquet/testdata/long.parquet .
cp -r "$ROOT"/testdata/tables "$ROOT"/testdata/named .
seq 180 | awk 'BEGIN { print "age,id,site" } { print $1 % 17 + 0.5 "," $1 ",s" $1 % 3 }' > keys_second.csv
dm-pca --counts -k 3 --groups sheet.csv --regress batch,depth counts.tsv --loadings counts.basis > /dev/null
dm-pca --counts -k 3 --clusters 3 named.tsv -o clusters.h5ad
dm-convert named.tsv -o named.h5ad
dm-tree build quadtree points.csv > spots.nwk
dm-tree stats --tree spots.nwk counts.tsv | dm-fit --pool shrink > spots.model
