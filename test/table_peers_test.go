package test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
)

// realTables write public counts as triplets, when run in their folder.
var realTables = map[string]string{
	"hap1":            "dm-convert crispr/reads_hap1.txt.gz",
	"leukemia":        "dm-convert crispr/leukemia.new.csv",
	"moving-pictures": "dm-convert moving-pictures/counts.tsv.zst",
	"yeast":           "dm-convert labelled/yeast/counts.tsv.zst",
	"nugent":          "dm-convert labelled/nugent/counts.tsv.zst",
	"pbmc3k":          "dm-convert --rows <(gzip -dc pbmc3k/barcodes.tsv.gz | sed -n 1,60p) pbmc3k",
}

// plantedColumns draw properties of features, of about the sizes that human genes have.
var plantedColumns = map[string]func(*rand.Rand) int{
	"positions":   func(r *rand.Rand) int { return 1 + r.IntN(200_000_000) },
	"lengths":     func(r *rand.Rand) int { return 50 + int(math.Exp(7.5+0.8*r.NormFloat64())) },
	"exon counts": func(r *rand.Rand) int { return 1 + int(8*r.ExpFloat64()) },
}

var doubtedColumn = regexp.MustCompile(`warning: "([^"]*)" is taken as a sample`)

func TestTableOddColumnsAmongRealSamples(t *testing.T) {
	if !Must(condition("data")) {
		t.Skip("the public data are absent, or -short is given")
	}
	for name, command := range realTables {
		t.Run(name, func(t *testing.T) {
			entries := run(t, data, command)
			lines := wideLines(entries)
			samples := strings.Count(lines[0], "\t")
			got := convertLines(t, lines)
			if strings.Contains(got.stderr, "warning") || strings.Count(got.stdout, "\n") != len(entries) {
				t.Errorf("a real sample is in doubt or left out:\n%s", got.stderr)
			}
			t.Logf("%d samples, %d features", samples, len(lines)-1)

			for what, draw := range plantedColumns {
				r := Rand(1)
				planted := []string{lines[0] + "\tzq"}
				for _, line := range lines[1:] {
					planted = append(planted, line+"\t"+strconv.Itoa(draw(r)))
				}
				stderr := convertLines(t, planted).stderr
				doubted := doubtedColumn.FindAllStringSubmatch(stderr, -1)
				if len(doubted) != 1 || doubted[0][1] != "zq" {
					t.Errorf("want a warning of the planted %s alone, got\n%s", what, stderr)
				}
			}
		})
	}
}

// wideLines lays out triplets with a line for each feature, in the order of their names.
func wideLines(entries [][]string) []string {
	columnOf := map[string]int{}
	header := "id"
	for _, entry := range entries {
		if _, seen := columnOf[entry[0]]; !seen {
			columnOf[entry[0]] = len(columnOf)
			header += "\t" + entry[0]
		}
	}
	counts := map[string][]string{}
	for _, entry := range entries {
		if counts[entry[1]] == nil {
			counts[entry[1]] = slices.Repeat([]string{"0"}, len(columnOf))
		}
		counts[entry[1]][columnOf[entry[0]]] = entry[2]
	}
	var lines []string
	for feature, values := range counts {
		lines = append(lines, feature+"\t"+strings.Join(values, "\t"))
	}
	slices.Sort(lines)
	return slices.Insert(lines, 0, header)
}

func convertLines(t *testing.T, lines []string) conversion {
	t.Helper()
	path := filepath.Join(t.TempDir(), "wide.tsv")
	Check(os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o600))
	got := convertTable(fmt.Sprintf("%q", path))
	if got.err != nil {
		t.Fatalf("%v\n%s", got.err, got.stderr)
	}
	return got
}

// These two doubts need more lines than the tables in testdata have.
func TestTableOddColumnsOfLongerTables(t *testing.T) {
	for doubt, count := range map[string]func(i, j int) int{
		"it has no zeros, where they have many": func(i, j int) int { return (i + j) % 3 },
		"its values do not go with theirs":      func(i, j int) int { return 10*i + (i+j)%3 + 1 },
	} {
		lines := []string{"id\tA\tB\tC\tzq"}
		for i := range 30 {
			lines = append(lines, fmt.Sprintf("g%d\t%d\t%d\t%d\t%d", i, count(i, 0), count(i, 1), count(i, 2), 1+i%2))
		}
		stderr := convertLines(t, lines).stderr
		want := `"zq" is taken as a sample, though it is unlike the other samples: ` + doubt
		if strings.Count(stderr, "warning") != 1 || !strings.Contains(stderr, want) {
			t.Errorf("want only the warning %q, got\n%s", want, stderr)
		}
	}
}
