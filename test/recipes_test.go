package test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
)

const tenXDirectory = `mkdir filtered_feature_bc_matrix; cd filtered_feature_bc_matrix
	dm-sim --rows 240 --cols 400 --depth 600 --family logistic-normal --rank 2 --to dmb | dm-convert --transpose --to mtx > matrix.mtx
	seq -f 'BC%g-1' 240 > barcodes.tsv; seq -f 'G%g' 400 > genes.tsv; cd ..
`

// For each section of docs/recipes.md: the commands that make its input, and those
// that must print "ok" after it.
var recipes = map[string]struct{ before, after string }{
	"Single cells, with batches and feature selection": {
		tenXDirectory + `(echo barcode,batch,donor; seq 240 | awk '{ print "BC" $1 "-1," $1 % 2 ",d" $1 % 6 }') > cells.csv
		seq 0 5 | awk '{ print "d" $1 "," ($1 < 3 ? "treated" : "control") }' > donors.csv`,
		`[ $(wc -l < selected.txt) = 200 -a $(wc -l < scores.tsv) = 241 -a $(wc -l < diff.tsv) -gt 300 ] && grep -q 'by group' report.html && echo ok`,
	},
	"Microbiome": {
		`dm-sim --rows 40 --cols 100 --alpha0 20 --to dmb | dm-convert --transpose --to wide | sed '1s/^[^	]*/#OTU ID/' > feature-table.tsv
		seq 100 | awk '{ print $1 "\tk__Bacteria; p__P" $1 % 3 "; g__G" $1 % 12 }' > taxonomy.tsv
		(printf 'id\tbody-site\n'; seq 40 | awk '{ print $1 "\t" ($1 % 2 ? "gut" : "palm") }') > metadata.tsv`,
		`grep -q '^p__P1	' clades.tsv && echo ok`,
	},
	"Spatial": {
		tenXDirectory + `seq 250 | awk '{ print "BC" $1 "-1," ($1 <= 240) ",0,0," $1 % 16 "," int($1 / 16) }' > tissue_positions.csv`,
		`[ $(dm-convert -q regions.tsv.zst | grep -c '^G1	node') -gt 3 ] && echo ok`,
	},
	"CRISPR screens": {
		`(echo sgRNA,Gene,t0,a,b,c; dm-sim --family nb --theta 200 --rows 4 --cols 2000 --skew 0.5 --depth 1e6 --to dmb | dm-convert --transpose --to wide |
			awk 'NR > 1 { f = $1 <= 20 ? 10 : 1; print "sg" $1 ",X," $2 "," int($3 / f) "," int($4 / f) "," int($5 / f) }') > screen.csv
		printf 't0\tinitial\na\tfinal\nb\tfinal\nc\tfinal\n' > design.tsv`,
		`[ $(grep -c -E '^sg(1?[0-9]|20)	' depleted.tsv) = 20 -a $(wc -l < depleted.tsv) -lt 26 ] && echo ok`,
	},
	"Text": {
		`mkdir docs; echo 'The cat saw the other cat, and the cat ran.' > 'docs/a b.txt'; echo 'The dog and the other dog saw the dog.' > docs/c.txt`,
		`[ "$(sed -n '1p;4p' keywords.tsv | cut -f2 | xargs)" = 'cat dog' ] && echo ok`,
	},
	"Recommender data": {
		`(echo user,track,day,plays; dm-sim --rows 100 --cols 200 --alpha0 30 --depth 50 | sort -k2,2 | awk '{ print "u" $1 ",t" $2 ",monday," $3 }') > plays.csv`,
		`[ $(wc -l < users.tsv) = 101 ] && grep -q '^col	PC1' tracks.tsv && echo ok`,
	},
	"Monitoring": {
		`dm-sim --rows 400 --cols 300 --alpha0 500 > normal.tsv; dm-sim --rows 50 --first-row 401 --cols 300 --alpha0 100 > new.tsv`,
		`grep -q 'status 3' alarm.txt && echo ok`,
	},
}

func TestRecipes(t *testing.T) {
	sections := strings.Split(string(Must(os.ReadFile(filepath.Join(root, "docs", "recipes.md")))), "\n## ")[1:]
	if len(sections) != len(recipes) {
		t.Fatalf("%d recipes, and tests for %d", len(sections), len(recipes))
	}
	for _, section := range sections {
		title, _, _ := strings.Cut(section, "\n")
		t.Run(title, func(t *testing.T) {
			dir := t.TempDir()
			run(t, dir, recipes[title].before)
			for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(section, -1) {
				run(t, dir, block[1])
			}
			if got := run(t, dir, recipes[title].after); len(got) != 1 || got[0][0] != "ok" {
				t.Fatalf("the check prints %q", got)
			}
		})
	}
}

// The README shows what its first command prints.
func TestReadmeDemo(t *testing.T) {
	_, demo, _ := strings.Cut(string(Must(os.ReadFile(filepath.Join(root, "README.md")))), "$ make demo")
	demo, _, _ = strings.Cut(demo, "$ make test")
	makefile := string(Must(os.ReadFile(filepath.Join(root, "Makefile"))))
	var want, got []string
	for _, line := range strings.Split(strings.TrimSpace(demo), "\n")[1:] {
		if !strings.HasPrefix(line, "bin/") {
			want = append(want, line)
			continue
		}
		if !strings.Contains(makefile, "\t"+line+"\n") {
			t.Errorf("the Makefile does not run %s", line)
		}
		for _, fields := range run(t, root, strings.ReplaceAll(line, "bin/", "")) {
			got = append(got, strings.Join(fields, "\t"))
		}
	}
	if len(want) == 0 || strings.Join(got, "\n") != strings.Join(want, "\n") {
		t.Errorf("the demo prints %q", got)
	}
}
