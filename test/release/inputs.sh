# Makes the inputs of commands.sh. The released tools run this, so each stored
# format reaches today's tools as a user's old files would.
cp "$ROOT"/testdata/containers/* .
cp -r "$ROOT"/testdata/formats/v1 v1

dm-sim --rows 120 --cols 150 --depth 400 --alpha0 80 > counts.tsv
dm-sim --rows 60 --first-row 121 --cols 160 --depth 400 --alpha0 40 > new.tsv
dm-sim --rows 90 --cols 200 --depth 500 --family logistic-normal --rank 3 --sigma 1 |
  awk -v OFS='\t' '{ print "BC" $1 "-1", "G" $2, $3 }' > named.tsv
dm-sim --rows 8 --cols 600 --depth 2e5 --family nb --theta 30 > deep.tsv
awk -v OFS='\t' '{ print $2, $1, $3 }' counts.tsv > swapped.tsv
sort -s -k2,2n counts.tsv > by_col.tsv
gzip < counts.tsv > counts.tsv.gz
tr '\t' , < named.tsv | sed '1i cell,gene,count' > named.csv
awk -v OFS=, '{ print "day" NR % 7, $2, $1, $3 + 0.25 }' counts.tsv > long.csv

seq 180 | awk 'BEGIN { print "id,type,batch,donor" } { print $1 "," substr("ABC", $1 % 3 + 1, 1) ",b" $1 % 2 ",d" $1 % 8 }' > sheet.csv
seq 8 | awk -v OFS='\t' '{ print $1, ($1 <= 4 ? "treated" : "control") }' > design.tsv
seq 150 | awk -v OFS='\t' '{ print $1, "set" $1 % 4 }' > sets.tsv
seq 150 | awk '{ print $1 "\tk__B; p__P" $1 % 3 "; g__G" $1 % 12 }' > taxonomy.tsv
seq 150 | awk 'BEGIN { print "key,x,y" } { print $1 "," $1 * 7 % 31 "," $1 * 11 % 23 }' > points.csv
seq 150 > order.txt
seq 1 2 99 > odd.txt
dm-tree build taxonomy taxonomy.tsv > tree.nwk
head -n 140 taxonomy.tsv | dm-tree build taxonomy > partial.nwk

dm-convert counts.tsv -o counts.dmb
dm-convert counts.tsv -o counts.tsv.zst
dm-convert named.tsv -o named.dmb
dm-convert named.tsv -o named.mtx
dm-convert named.tsv --to wide > samples_first.tsv
dm-convert named.tsv --transpose --to wide | sed '1s/^[^\t]*/gene/' > wide.tsv
mkdir tenx
dm-sim --rows 40 --cols 60 --depth 90 --to mtx |
  awk 'NR > 1 { swap = $1; $1 = $2; $2 = swap } 1' > tenx/matrix.mtx
seq -f 'BC%g-1' 40 > tenx/barcodes.tsv
seq 60 | awk -v OFS='\t' '{ print "ENSG" $1, "Sym" $1, ($1 > 55 ? "Antibody Capture" : "Gene Expression") }' > tenx/features.tsv

dm-stats counts.tsv > counts.stats
dm-stats new.tsv -o new.stats.gz
dm-stats --groups sheet.csv --group-by batch counts.tsv > strata.stats
dm-tree stats --tree tree.nwk counts.tsv > tree.stats
dm-fit counts.stats > flat.model
dm-fit --joint counts.stats > joint.model
dm-fit --per-group strata.stats > strata.model
dm-fit --pool shrink tree.stats > tree.model
dm-resid named.tsv -o resid.dmb
dm-resid named.tsv > resid.tsv
dm-pca -k 3 resid.dmb --loadings loadings.tsv > /dev/null
dm-split --train train.tsv --test reference.tsv counts.tsv
dm-fit train.tsv > train.model
