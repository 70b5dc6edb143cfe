# What f1b9253 added to commands.sh, whose rules hold here too.
# Containers, in every tool
for file in gzip.h5ad lzf.h5ad dense.h5ad tenx.h5 table.biom table.qza; do dm-stats in/$file; dm-resid in/$file; done
dm-fit < in/named.h5ad; dm-fit in/named.h5ad in/counts.tsv; cat in/named.h5ad | dm-stats - in/counts.tsv
dm-stats --transpose in/named.h5ad; gzip < in/named.h5ad > z.h5ad.gz; dm-score --by row z.h5ad.gz; rm z.h5ad.gz
dm-stats --names symbol --show cols in/tenx; dm-stats --names symbol --genome mouse --show cols in/tenx.h5
dm-resid in/gzip.h5ad -o r.h5ad; dm-resid --transpose in/gzip.h5ad -o t.h5ad; cat in/gzip.h5ad | dm-resid -o p.h5ad
dm-resid --names symbol in/tenx -o r.h5ad; dm-resid in/named.tsv --like in/named.h5ad -o r.npz
dm-convert --prefix a_,b_,c_ in/gzip.h5ad in/table.biom in/dense.h5ad --obs obs.tsv -o all.h5ad
dm-convert in/gzip.h5ad in/lzf.h5ad --duplicates sum --obs obs.csv --to csv
dm-split --train a.h5ad --test b.h5ad in/named.h5ad
dm-fit in/named.h5ad | dm-evalue -m - in/named.h5ad
# Tables
for file in in/tables/*.*; do dm-convert "$file" || echo "$file is refused"; done
for file in in/named/*; do dm-convert "$file" || echo "$file is refused"; done
dm-convert in/tables/per_sample/salmon/*/quant.sf --round; dm-convert in/tables/per_sample/htseq/*.txt
dm-convert in/wide.tsv --samples rows --key 1 --keep-columns 'BC1*'
dm-convert in/long.parquet; dm-convert in/named.tsv -o x.parquet; dm-convert x.parquet
for file in in/*.xlsx; do dm-convert "$file" || echo "$file is refused"; done
dm-resid in/named.tsv --to csv; dm-score --by row in/named.tsv --to csv
# Sheets
dm-stats --groups in/keys_second.csv --group-by site in/counts.tsv
dm-stats --groups in/keys_second.csv --group-key id in/counts.tsv
dm-stats --groups in/clusters.h5ad --group-by kmeans in/named.h5ad
dm-convert in/named.h5ad --groups in/clusters.h5ad --sum-by kmeans
dm-convert in/counts.tsv --rows in/sheet.csv --cols in/sets.tsv
# The embedding
dm-resid --family score in/counts.tsv
dm-pca --counts -k 3 in/named.h5ad --loadings basis.tsv --explained explained.tsv
dm-pca --counts -k 3 --clusters 4 -m in/flat.model in/counts.tsv.zst
dm-pca --counts -k 3 --groups in/sheet.csv --regress batch,depth --factor donor in/counts.dmb --loadings basis.tsv
dm-pca --counts -k 3 --groups in/keys_second.csv --regress age,site < in/counts.tsv
dm-pca --counts --project in/counts.basis --groups in/sheet.csv in/new.tsv
dm-pca --counts -k 3 --clusters 3 in/tenx -o scores.h5ad
dm-tree build learn -k 3 in/named.tsv
# Comparisons
dm-diff --groups in/sheet.csv --each in/counts.tsv; dm-diff --groups in/sheet.csv --each --b C --strata batch in/counts.tsv
dm-diff --groups in/sheet.csv --each -m in/tree.model --top 3 --bottom 2 in/counts.tsv
dm-diff --groups in/clusters.h5ad --group-by kmeans --each --markers 5 in/named.h5ad
dm-diff --groups in/design.tsv --a treated --reference median in/deep.tsv
dm-diff --groups in/sheet.csv --a A --col-groups in/sets.tsv in/counts.tsv
dm-diff --groups in/sheet.csv --a A --col-groups in/sets.tsv --by col-group in/counts.tsv
dm-tree branches -m in/tree.model --col-groups in/taxonomy.tsv; dm-tree branches -m in/spots.model --positions in/points.csv
dm-report in/tenx -o a.html; dm-report -m in/spots.model --positions in/points.csv in/counts.tsv -o b.html
# Refusals and warnings, with their cures. Only these may fail in the release.
dm-resid --layer counts --genome mouse in/counts.tsv
dm-resid --layer counts in/gzip.h5ad
dm-stats in/gzip.h5ad in/lzf.h5ad
dm-stats in/shared.xlsx
dm-stats - - < in/counts.tsv
dm-fit --names symbol in/tenx | dm-resid -m - in/tenx
dm-pca --counts --project in/counts.basis in/new.tsv
dm-pca --project in/counts.basis in/resid.tsv
dm-pca --counts --groups in/design.tsv --regress 2 in/counts.tsv
dm-stats --groups in/named.h5ad in/named.tsv
dm-diff --groups in/keys_second.csv --group-by age --a 1.5 --b none in/counts.tsv
