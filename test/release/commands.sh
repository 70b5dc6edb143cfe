# One command a line. Each is run with the released tools and with today's, in an
# empty directory, where "in" holds what inputs.sh made. Add lines; never edit one.

# dm-sim
dm-sim --rows 30 --cols 50
dm-sim --rows 30 --cols 50 --alpha0 inf --depth 40 --depth-spread 1 --skew 0.5 --seed 7 --first-row 5
dm-sim --rows 30 --cols 50 --family nb --theta 3
dm-sim --rows 30 --cols 50 --family logistic-normal --sigma 1 --rank 2 -o sim.dmb
dm-sim -m in/flat.model --rows 10; dm-sim -m in/flat.model --rows 10 --family nb
dm-sim -m in/tree.model --rows 10 --alpha0 5
dm-sim -m in/strata.model --rows 10 --obs obs.tsv -o sim.mtx

# dm-stats
dm-stats in/counts.tsv
dm-stats -j1 in/counts.tsv.zst in/new.tsv -o out.stats.zst
dm-stats --transpose in/swapped.tsv
dm-stats --groups in/sheet.csv --group-by 3 in/counts.dmb
dm-stats --show rows in/named.csv
dm-stats --show cols in/named.mtx
dm-stats --show summary < in/counts.tsv.gz
dm-stats in/tenx
dm-stats --feature-type all --show cols in/tenx
dm-stats --transpose --show rows in/tenx/matrix.mtx

# dm-fit
dm-fit in/counts.stats in/new.stats.gz
dm-fit --transpose in/swapped.tsv -o model.tsv.gz
for method in newton fixed-point moments plain-fixed-point; do dm-fit --method $method in/counts.tsv; done
dm-fit --joint in/counts.stats; dm-fit --joint --method fixed-point in/counts.stats
dm-fit --alpha0 12 in/counts.stats
dm-fit in/strata.stats; dm-fit --groups in/sheet.csv --per-group in/counts.tsv
for pool in none depth global tied shrink; do dm-fit --pool $pool in/tree.stats; done
dm-fit --show summary in/counts.stats
dm-fit --show summary --pool shrink in/tree.stats
dm-fit --show blocks --digits 17 in/tree.stats
dm-fit --show cols in/strata.stats
dm-fit --show trace in/counts.stats
dm-fit --show profile in/counts.stats
for kind in flat strata tree; do dm-fit in/v1/$kind.stats; done

# dm-resid
dm-resid in/counts.tsv
dm-resid --digits 17 < in/named.csv
dm-resid --transpose in/swapped.tsv -o r.tsv.zst
dm-resid in/named.dmb -o r.tsv.gz
dm-resid in/deep.tsv --to dmb
dm-resid in/tenx -o r.npz
dm-resid in/named.tsv --like in/named.mtx -o r.mtx.gz
dm-resid --feature-type 'Antibody Capture' in/tenx
dm-resid -m in/flat.model in/new.tsv
dm-resid -m in/joint.model --alpha0 inf in/counts.tsv
dm-resid --joint --method fixed-point in/counts.tsv
dm-resid -m in/strata.model --groups in/sheet.csv --group-by batch in/new.tsv
dm-resid --groups in/sheet.csv --per-group in/counts.tsv
dm-resid -m in/tree.model in/new.tsv; dm-resid -m in/tree.model --per node --value shrinkage in/new.tsv
for value in term clipped shrinkage; do dm-resid --value $value in/counts.tsv; done
for family in multinomial binomial poisson nb pearson dirichlet clr log1p tfidf; do dm-resid --family $family in/counts.tsv; done
for family in binomial poisson pearson clr; do dm-resid --family $family --nonzero-only -m in/tree.model in/counts.tsv; done
dm-resid --family nb --theta matched --value term in/counts.tsv
dm-resid --family pearson --theta moments --clip auto in/counts.tsv; dm-resid --family pearson --theta inf --clip 2 in/counts.tsv
dm-resid -m in/v1/flat.model in/v1/counts.dmb; dm-resid -m in/v1/tree.model --groups in/v1/groups.tsv in/v1/counts.tsv
dm-resid -m in/v1/strata.model --groups in/v1/groups.tsv in/v1/counts.tsv

# dm-score
dm-score in/counts.tsv
dm-score -m in/flat.model --nb --theta 5 in/new.tsv
dm-score -m in/flat.model --alpha0 10,100,inf --nb in/new.tsv
dm-score -m in/tree.model --by row in/new.tsv
dm-score --by col in/named.tsv
dm-score --by col -m in/tree.model --alpha0 5,50 in/counts.tsv
dm-score --by col -m in/strata.model --groups in/sheet.csv --group-by batch in/counts.tsv
dm-score --by bin --transpose in/swapped.tsv
dm-score --by block --groups in/sheet.csv --col-groups in/sets.tsv --col-group-by 2 in/counts.tsv

# dm-split
dm-split --train a.tsv --test b.dmb in/counts.tsv
dm-split --fraction 0.6,0.2 --seed 3 --train a.tsv --validate b.tsv.zst --test - in/named.dmb
dm-split --by count --train a.tsv --test b.tsv --transpose in/swapped.tsv
dm-split --by count --exact --fraction 1/3 --to dmb --train a in/counts.tsv

# dm-tree
dm-tree build taxonomy in/taxonomy.tsv; dm-tree build taxonomy in/tree.qza
dm-tree build comb in/order.txt
dm-tree build quadtree --leaf-size 6 in/points.csv
dm-tree build kmeans -k 3 --seed 2 in/points.csv
dm-tree build shuffle --seed 2 in/tree.nwk -o shuffled.nwk
dm-tree stats --tree in/tree.nwk --groups in/sheet.csv in/counts.tsv
dm-tree stats --tree in/partial.nwk --missing root --transpose in/swapped.tsv
dm-tree resid --tree in/tree.nwk --pool shrink in/counts.tsv
dm-tree resid --tree in/partial.nwk --missing drop --pool depth --per node in/counts.tsv
dm-tree build comb in/order.txt | dm-tree resid --tree - --per node --pool global in/counts.dmb
dm-tree lift --tree in/partial.nwk --missing root in/counts.tsv
dm-tree branches -m in/tree.model

# dm-evalue
dm-evalue -m in/flat.model in/new.tsv
dm-evalue -m in/tree.model --level 0.01 in/new.tsv
dm-evalue -m in/flat.model --transpose in/swapped.tsv
dm-evalue -m in/strata.model --groups in/sheet.csv --group-by batch --method split --splits 3 --seed 2 in/new.tsv
dm-evalue -m in/train.model --calibrate in/reference.tsv --stop in/new.tsv || [ $? = 3 ]

# dm-diff
dm-diff --groups in/sheet.csv --a A in/counts.tsv
dm-diff --groups in/sheet.csv --group-by type --a A --b C --strata batch --min-count 50 in/counts.tsv
dm-diff --groups in/design.tsv --a treated in/deep.tsv
for variance in dm multinomial nb; do dm-diff --groups in/design.tsv --a treated --variance $variance in/deep.tsv; done
dm-diff -m in/flat.model --groups in/sheet.csv --a B --transpose in/swapped.tsv
dm-diff -m in/tree.model --groups in/sheet.csv --a B in/counts.tsv

# dm-pca
dm-pca -k 3 in/resid.dmb --loadings loadings.tsv --explained explained.tsv
dm-pca -k 2 --no-center --seed 2 --tolerance 1e-9 --digits 9 < in/resid.tsv
awk -v OFS='\t' '{ print $2, $1, $3 }' in/resid.tsv | dm-pca -k 2 --transpose
dm-pca --project in/loadings.tsv in/resid.tsv
dm-sim --rows 300 --cols 900 --family logistic-normal --rank 3 --sigma 1 | dm-resid | dm-pca -k 3 --explained explained.tsv

# dm-report
dm-report --title Counts --groups in/sheet.csv in/counts.tsv -o report.html
dm-report -m in/tree.model --transpose in/swapped.tsv -o report.html

# dm-convert
dm-convert in/by_col.tsv --memory 64K --tmpdir .
dm-convert in/counts.dmb --transpose
dm-convert in/wide.tsv; dm-convert in/wide.tsv --transpose
dm-convert in/samples_first.tsv; dm-convert in/samples_first.tsv --transpose
dm-convert in/wide.tsv --from wide --drop-columns BC1-1,BC2-1 --na zero --duplicates sum
dm-convert in/long.csv --fields 3,2,4 --round
dm-convert in/named.csv --to wide
dm-convert in/tenx --transpose -o m.mtx
dm-convert in/resid.dmb --reals --digits 4 -o r.npz
for file in gzip.h5ad lzf.h5ad dense.h5ad tenx.h5 table.biom table.qza; do dm-convert in/$file; dm-convert --transpose in/$file; done
dm-convert in/gzip.h5ad --obs obs.tsv -o out.dmb
dm-convert in/tenx.h5 --genome mouse; dm-convert in/tenx.h5 --feature-type all
dm-convert --prefix a_,b_ in/tenx.h5 in/table.biom -o both.npz
dm-convert in/counts.tsv --rows in/odd.txt --cols in/odd.txt --min-row-total 100
dm-convert in/counts.tsv --min-col-rows 30 --top-cols 20
dm-convert in/counts.tsv --groups in/sheet.csv --sum-by donor,type
dm-convert in/named.dmb --shards 3 -o part.dmb
for file in counts named numbered; do dm-convert in/v1/$file.dmb; done

# The forms of a command line.
dm-stats in/counts.tsv --show=summary -j2 -q -o- -- in/new.tsv
dm-stats -show summary -threads 2 --quiet=true --o out.tsv in/counts.tsv
dm-tree -q build -j2 comb in/order.txt
dm-sim --rows 1e1 --cols 010 --seed -3
for tool in stats fit resid score sim split tree evalue diff convert pca report; do dm-$tool --version; done

# Refusals and warnings, with their cures. Only these may fail in the release.
dm-resid --nonsense
dm-resid in/counts.tsv -o
dm-resid --family gamma in/counts.tsv
dm-resid --clip 3 in/counts.tsv
dm-resid --family clr --value term in/counts.tsv
dm-resid --per node in/counts.tsv
dm-resid --family pearson --per node in/counts.tsv
dm-resid -m in/flat.model --joint in/counts.tsv
dm-resid in/counts.tsv -o in/counts.tsv
dm-resid in/counts.tsv -o out.xlsx
dm-resid in/by_col.tsv
dm-resid < in/by_col.tsv
dm-resid --transpose in/counts.tsv
dm-resid --transpose in/counts.dmb
dm-resid in/counts.dmb in/counts.dmb
dm-resid in/resid.tsv
dm-resid in/wide.tsv
dm-resid in/gzip.h5ad
dm-resid in/counts.stats
dm-resid in/flat.model
dm-resid in/v1
dm-resid in/tenx/matrix.mtx
dm-resid --feature-type Peaks in/tenx
dm-resid -m in/counts.stats in/counts.tsv
dm-resid -m in/flat.model in/named.tsv
dm-resid -m in/flat.model --unseen error in/new.tsv
dm-resid -m in/strata.model in/counts.tsv
dm-resid -m in/strata.model --groups in/sheet.csv in/counts.tsv
dm-resid -m in/flat.model --groups in/sheet.csv in/counts.tsv
dm-resid --groups in/design.tsv in/counts.tsv
dm-resid --groups in/sheet.csv --group-by absent in/counts.tsv
dm-resid in/counts.tsv --like in/named.mtx -o r.npz
dm-resid in/counts.tsv -o r.npz
head -n 20 in/flat.model | dm-resid -m - in/counts.tsv
dm-resid -m /dev/null in/counts.tsv
printf 'a\0b' | dm-stats
printf 'nothing but words\nand some more\n' | dm-stats
printf 'gene\ta\tb\ng1\t1\t2\ng2\t3\t4\n' | dm-stats
printf 'gene\tcell\tcount\ng\tc\t1\n' | dm-stats
printf '%%%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1\n' | dm-stats
printf '%%%%MatrixMarket matrix coordinate complex general\n2 2 1\n' | dm-stats
head -c 2000000 /dev/zero | tr '\0' x | dm-stats
mkdir half; cp in/tenx/matrix.mtx half; dm-stats half
dm-fit --pool shrink in/counts.stats
dm-fit --per-group in/counts.stats
dm-fit in/counts.stats in/strata.stats
dm-fit /dev/null in/counts.stats
head -n 20 in/counts.stats | dm-fit
(head -n 100 in/counts.tsv | dm-stats; tail -n +101 in/counts.tsv | dm-stats) | dm-fit
printf 'a x 2\na y 4\nb x 1\nb y 2\n' | dm-fit
printf 'a x 9\nb y 4\nc x 3\n' | dm-fit
dm-tree
dm-tree stats --tree in/partial.nwk in/counts.tsv
dm-tree stats --tree in/tree.nwk in/named.tsv
dm-tree branches -m in/flat.model
dm-score --by block in/counts.tsv
dm-sim stray
dm-sim -m in/tree.model --family nb
head -n 5 in/counts.tsv | dm-split --train a.tsv --test b.tsv
dm-evalue -m in/flat.model --calibrate in/counts.tsv in/new.tsv
dm-evalue -m in/flat.model --calibrate /dev/null in/new.tsv
dm-diff --groups in/sheet.csv --a Z in/counts.tsv
dm-diff --groups in/sheet.csv --a A --strata type in/counts.tsv
dm-pca -k 500 in/resid.dmb
dm-pca --project in/flat.model in/resid.dmb
dm-pca --project in/loadings.tsv in/counts.tsv
dm-convert in/tenx.h5 in/table.biom
dm-convert in/gzip.h5ad --layer counts
dm-convert in/counts.tsv --layer counts
dm-convert in/counts.tsv --obs obs.tsv
dm-convert in/named.tsv --rows in/odd.txt
dm-convert in/resid.tsv
printf 'gene\ta\tb\tc\ng\t1\t2\t3\ng\t1\t2\t3\n' | dm-convert
printf 'gene\ta\tb\tc\ng\t1\t2\t3\nh\t1\tNA\t3\n' | dm-convert
