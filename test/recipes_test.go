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

// A recipe is the shell commands that test a section of docs/recipes.md.
type recipe struct {
	simulate string // makes its input from nothing
	check    string // must print "ok" after it has run on that
	public   string // makes its input from the public data, in $DATA
}

// asTenX defines a command that makes a 10x directory of triplets.
const asTenX = `tenx() {
	mkdir filtered_feature_bc_matrix; cd filtered_feature_bc_matrix
	dm-convert --transpose "$1" -o matrix.mtx
	paste matrix.rows.txt matrix.rows.txt > genes.tsv; mv matrix.cols.txt barcodes.tsv; rm matrix.rows.txt; cd ..
}
`

// asRuns defines a command that cuts triplets into 10x directories, by lines of a cell, its donor and its condition.
const asRuns = asTenX + `runs() {
	cat > cells; mkdir runs; echo run,donor,condition > runs.csv
	dm-convert "$1" --to dmb | dm-convert -o all.mtx
	awk '{ print $2 $3 "," $2 "," $3 }' cells | sort -u >> runs.csv
	for run in $(sed 1d runs.csv | cut -d, -f1); do
		awk -v run=$run '$2 $3 == run { print $1 }' cells | dm-convert --rows - all.mtx -o run.dmb
		tenx ../run.dmb; mv filtered_feature_bc_matrix runs/$run
	done
}
`

var recipes = map[string]recipe{
	"Single cells in batches": {
		simulate: asRuns + `dm-sim --rows 240 --cols 400 --depth 600 --family logistic-normal --rank 2 | sed 's/\t/\tG/' > all
			seq 240 | awk '{ print $1, "d" $1 % 3, ($1 % 2 ? "stim" : "ctrl") }' | runs all`,
		check: `[ $(grep -c '^[1-5]: G' printed) -ge 2 ] && grep -q 'by group' report.html && echo ok`,
		public: asRuns + `cells=$DATA/labelled/interferon
			awk -F'\t' 'NR > 1 { print $1, $5, $4 }' "$cells/labels.tsv" | runs "$cells/counts.tsv.zst"`,
	},
	// The tools go by content, so text serves under the names of artifacts.
	"Microbiome": {
		simulate: `dm-sim --rows 40 --cols 100 --skew 0 --alpha0 200 | awk '{ print $1, $2, $3 * ($1 % 2 && $2 % 3 == 1 ? 4 : 1) }' > table.qza
			seq 100 | awk '{ print $1 "\tk__Bacteria; p__P" $1 % 3 "; g__G" $1 % 12 }' > taxonomy.qza
			(printf 'id\tbody-site\tsubject\n'; seq 40 | awk '{ print $1 "\t" ($1 % 2 ? "gut" : "palm") "\ts" $1 % 5 }') > sample-metadata.tsv`,
		check:  `grep -q '^g__G' printed && grep -A1 parent printed | grep -q '^p__P1	.*	k__Bacteria; p__P1$' && echo ok`,
		public: `cp "$DATA"/moving-pictures/{table.qza,taxonomy.qza,sample-metadata.tsv} .`,
	},
	"Spatial": {
		simulate: asTenX + `dm-sim --rows 256 --cols 100 --skew 0 --alpha0 5000 --depth 1000 |
				awk '{ i = $1 - 1; print "BC" $1, "G" $2, $3 * ($2 == 7 && i % 16 < 8 && i < 128 ? 9 : 1) }' > spots.txt
			tenx ../spots.txt
			seq 260 | awk '{ print "BC" $1 "," ($1 <= 256) ",0,0," ($1 - 1) % 16 "," int(($1 - 1) / 16) }' > tissue_positions.csv`,
		check: `sed -n 1p printed | grep -q '^G7 .* 64 spots at x 0-7, y 0-7$' && grep -q '<h3>G7<' maps.html && echo ok`,
		public: asTenX + `tenx "$DATA/visium/counts.tsv.zst"
			cp "$DATA/visium/tissue_positions_list.csv" tissue_positions.csv`,
	},
	"CRISPR screens": {
		simulate: `(echo sgRNA,Gene,a0,b0,a1,b1
				dm-sim --family nb --theta 200 --rows 4 --cols 2000 --skew 0.5 --depth 1e6 --to dmb | dm-convert --transpose --to wide |
				awk 'NR > 1 { f = $1 <= 15 ? 10 : 1; print "sg" $1 ",g" int(($1 + 4) / 5) "," $2 "," $3 "," int($4 / f) "," int($5 / f) }') > screen.csv
			printf 'sample\ttime\tline\na0\tinitial\ta\nb0\tinitial\tb\na1\tfinal\ta\nb1\tfinal\tb\n' > design.tsv
			seq -f g%g 100 150 > controls.txt`,
		check: `[ "$(grep ^g printed | cut -f1 | sort | xargs)" = 'g1 g1 g2 g2 g3 g3' ] && echo ok`,
		public: `cp "$DATA/crispr/leukemia.new.csv" screen.csv; cp "$DATA/crispr/NEGv1.txt" controls.txt
			(printf 'sample\ttime\tline\n'; printf '%s\n' {HL60,KBM7}.{initial,final} | awk -F. '{ print $0 "\t" $2 "\t" $1 }') > design.tsv`,
	},
	"Text": {
		simulate: `mkdir docs; echo 'The cat saw the other cat, and the cat ran.' > 'docs/a b.txt'
			echo 'The dog and the other dog saw the dog.' > docs/c.txt`,
		check: `grep -q '^docs/a b.txt: cat ' printed && grep -q '^docs/c.txt: dog ' printed && echo ok`,
		public: `mkdir docs; dm-convert "$DATA/associated-press/counts.tsv.zst" | awk '
			$1 != row { close(file); row = $1; file = sprintf("docs/%04d.txt", row) } { for (i = 0; i < $3; i++) print $2 > file }'`,
	},
	// Odd users play only odd tracks, and even users even ones.
	"Recommender data": {
		simulate: `(echo user,track,day,plays; dm-sim --rows 1000 --cols 200 --skew 0 --alpha0 300 --depth 60 | sort -k2,2 |
			awk '$1 % 2 == $2 % 2 { print "u" $1 ",t" $2 ",monday," $3 }') > plays.csv`,
		check: `[ $(grep -c '[13579]$' printed) = 3 ] && ! grep ^u1, plays.csv | grep -w -F -f printed && echo ok`,
		public: `(echo user,track,day,plays; dm-convert "$DATA/associated-press/counts.tsv.zst" |
			awk '{ print "u" $1 "," $2 ",monday," $3 }') > plays.csv`,
	},
	"Monitoring": {
		simulate: `dm-sim --rows 400 --cols 300 --alpha0 500 > normal.tsv
			dm-sim --rows 50 --first-row 401 --cols 300 --alpha0 100 > new.tsv`,
		check: `grep -q '^status 3 after' printed && echo ok`,
		public: `news=$DATA/labelled/reuters
			awk '$2 == "earn" { print $1 > (++n % 20 || n > 2000 ? "normal" : "same") } $2 == "crude" { print $1 > "other" }' "$news/labels.tsv"
			dm-convert --rows normal "$news/counts.tsv.zst" > normal.tsv
			for rows in same other; do dm-convert --rows $rows "$news/counts.tsv.zst"; done > new.tsv`,
	},
}

func TestRecipes(t *testing.T) {
	sections := strings.Split(manualPage("recipes.md"), "\n## ")[1:]
	if len(sections) != len(recipes) {
		t.Fatalf("%d recipes, and tests for %d", len(sections), len(recipes))
	}
	for _, section := range sections {
		title, _, _ := strings.Cut(section, "\n")
		t.Run(title+"/simulated", func(t *testing.T) {
			dir := t.TempDir()
			run(t, dir, recipes[title].simulate)
			printed := follow(t, dir, section)
			Check(os.WriteFile(filepath.Join(dir, "printed"), []byte(printed), 0o600))
			if got := run(t, dir, recipes[title].check+" || true"); len(got) != 1 || got[0][0] != "ok" {
				t.Fatalf("the check prints %q, after:\n%s", got, printed)
			}
		})
		t.Run(title+"/public", func(t *testing.T) { checkPrinted(t, recipes[title].public, section) })
	}
}

func TestWorkedExample(t *testing.T) {
	const unpack = `mkdir pbmc; for file in barcodes.tsv genes.tsv matrix.mtx; do gzip -dc "$DATA/pbmc3k/$file.gz" > pbmc/$file; done`
	checkPrinted(t, unpack, manualPage("example.md"))
}

func manualPage(name string) string {
	return string(Must(os.ReadFile(filepath.Join(root, "docs", name))))
}

// checkPrinted follows a text on the public data. Its sh blocks must print its text blocks.
func checkPrinted(t *testing.T, makeInput, text string) {
	if !Must(condition("data")) {
		t.Skip("needs the public data")
	}
	t.Setenv("DATA", data)
	dir := t.TempDir()
	run(t, dir, makeInput)
	want := strings.Join(fencedBlocks(text, "text"), "")
	if got := follow(t, dir, text); got != want || want == "" {
		t.Errorf("the commands print:\n%s\nthe page shows:\n%s", got, want)
	}
}

// follow runs the sh blocks of a text, and returns what they print.
func follow(t *testing.T, dir, text string) string {
	var printed strings.Builder
	for _, block := range fencedBlocks(text, "sh") {
		for _, fields := range run(t, dir, block) {
			printed.WriteString(strings.Join(fields, "\t") + "\n")
		}
	}
	return printed.String()
}

func fencedBlocks(text, language string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(text, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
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
