package test

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
)

// A snippet is a block of Python or R in the manual.
type snippet struct {
	language string // "python" or "r"
	code     string
	page     string // the text of its page
}

// A snippetFixture is what a reader has at hand before a snippet, and what it must give them.
type snippetFixture struct {
	needs    string   // a condition, as in the scripts
	inputs   string   // shell commands that make the reader's files
	commands []string // the page's commands, each of which makes the file that the snippet loads
	before   string   // code that starts the reader's session
	after    string   // code that prints the row, column and value of each entry that was loaded
	want     string   // a shell command that prints the same entries
}

// makeAtlas writes atlas.h5ad with an empty row and an empty column, which triplets leave out.
const makeAtlas = `
import anndata, numpy, scipy.sparse
counts = scipy.sparse.load_npz("sim.npz").toarray()
counts[3, :] = 0
counts[:, 5] = 0
atlas = anndata.AnnData(numpy.log1p(counts).astype("float32"))
atlas.layers["counts"] = scipy.sparse.csr_matrix(counts)
atlas.obs_names = "cell" + atlas.obs_names
atlas.var_names = "gene" + atlas.var_names
atlas.write("atlas.h5ad")`

// sortByCell puts the entries of tenXDirectory in Cell Ranger's order.
const sortByCell = `cd filtered_feature_bc_matrix; mv matrix.mtx by-gene; grep -v '^%' by-gene > lines
	(grep '^%' by-gene; head -1 lines; sed 1d lines | sort -k2,2n -k1,1n) > matrix.mtx; rm by-gene lines`

// The fixtures, by page, language, and place among the page's snippets in that language.
var snippetFixtures = map[string]snippetFixture{
	"docs/convert.md python 1": {
		needs: "python:anndata",
		inputs: `dm-sim --rows 40 --cols 90 --depth 60 -o sim.npz
			` + python() + ` -c '` + makeAtlas + `'
			dm-convert --layer counts atlas.h5ad -o counts.tsv.zst`,
		commands: []string{
			"dm-resid --layer counts atlas.h5ad -o resid.npz",
			"dm-resid counts.tsv.zst --like atlas.h5ad -o resid.npz",
		},
		before: `import anndata; adata = anndata.read_h5ad("atlas.h5ad")`,
		after: `m = adata.layers["dm"].tocoo()
for entry in zip(adata.obs_names[m.row], adata.var_names[m.col], m.data): print(*entry, sep="\t")`,
		want: "dm-resid counts.tsv.zst",
	},
	"docs/example.md python 1": {
		needs: "python:anndata",
		inputs: tenXDirectory + sortByCell + `; cd ..; mv filtered_feature_bc_matrix pbmc
			dm-pca --counts -k 20 pbmc | dm-knn -o pbmc.h5ad`,
		commands: []string{"dm-resid pbmc -o resid.h5ad"},
		after: `for cell, scores, cluster in zip(adata.obs_names, adata.obsm["X_pca"], adata.obs["leiden"]):
    print(cell, cluster, scores[0], sep="\t")`,
		want: `dm-pca --counts -k 20 pbmc > scores; dm-knn --show clusters scores | paste - scores | sed 1d | cut -f1,2,4`,
	},
	// The object has lost cells to quality control, and holds the others in another order.
	"docs/convert.md r 1": {
		needs:    "r:SeuratObject",
		inputs:   tenXDirectory + sortByCell,
		commands: []string{"dm-resid filtered_feature_bc_matrix/ -o resid.mtx"},
		before: `library(SeuratObject)
			counts <- as(Matrix::readMM("filtered_feature_bc_matrix/matrix.mtx"), "CsparseMatrix")
			dimnames(counts) <- list(paste0("G", 1:400), paste0("BC", 1:240, "-1"))
			object <- CreateSeuratObject(counts[, 240:10])`,
		after: `m <- as(object[["dm"]]@data, "TsparseMatrix")
			writeLines(paste(colnames(object)[m@j + 1], rownames(m)[m@i + 1], m@x, sep = "\t"))`,
		want: "dm-resid filtered_feature_bc_matrix | grep -v '^BC[1-9]-1'",
	},
}

// TestSnippets runs every block of Python and R in the manual.
func TestSnippets(t *testing.T) {
	snippets := manualSnippets()
	for name := range snippetFixtures {
		if _, ok := snippets[name]; !ok {
			t.Errorf("the fixture %q has no snippet", name)
		}
	}
	for name, s := range snippets {
		t.Run(name, func(t *testing.T) {
			fixture, ok := snippetFixtures[name]
			if !ok {
				t.Fatalf("add %q to snippetFixtures, for:\n%s", name, s.code)
			}
			if !Must(condition(fixture.needs)) {
				t.Skipf("needs %s", fixture.needs)
			}
			checkSnippet(t, s, fixture)
		})
	}
}

func checkSnippet(t *testing.T, s snippet, fixture snippetFixture) {
	if len(fixture.commands) == 0 {
		t.Fatal("the fixture has no command")
	}
	interpreters := map[string]string{"python": python(), "r": "Rscript"}
	program := strings.Join([]string{fixture.before, s.code, fixture.after}, "\n") + "\n"
	for _, command := range fixture.commands {
		if !strings.Contains(s.page, command) {
			t.Errorf("the page does not have the command %q", command)
		}
		dir := t.TempDir()
		Check(os.WriteFile(filepath.Join(dir, "snippet"), []byte(program), 0o600))
		run(t, dir, fixture.inputs)
		run(t, dir, command)
		checkLoaded(t, run(t, dir, interpreters[s.language]+" snippet"), run(t, dir, fixture.want))
	}
}

// checkLoaded compares two lists of triplets, in any order.
func checkLoaded(t *testing.T, got, want [][]string) {
	const tolerance = 1e-6 // text has seven digits, and float32 about as many
	if len(want) == 0 || len(got) != len(want) {
		t.Fatalf("%d entries were loaded, want %d", len(got), len(want))
	}
	loaded := map[[2]string]float64{}
	for _, entry := range got {
		loaded[[2]string(entry)] = number(entry[2])
	}
	for _, entry := range want {
		value, ok := loaded[[2]string(entry)]
		expected := number(entry[2])
		agrees := math.Abs(value-expected) <= tolerance*math.Abs(expected)
		if !ok || !agrees {
			t.Fatalf("want %v; loaded: %t, as %v", entry, ok, value)
		}
	}
}

// snippetFence matches a fenced block of Python or R, and captures its indentation, language and code.
var snippetFence = regexp.MustCompile("(?ims)^( *)(?:`{3,}|~{3,}) *\\{?(python3?|py|r)\\b.*?\n(.*?)^ *(?:```|~~~)")

// manualSnippets returns the snippets of README.md and docs/, named as in snippetFixtures.
func manualSnippets() map[string]snippet {
	checkout := os.DirFS(root)
	paths := []string{"README.md"}
	Check(fs.WalkDir(checkout, "docs", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".md") {
			paths = append(paths, path)
		}
		return err
	}))
	snippets := map[string]snippet{}
	for _, path := range paths {
		page := string(Must(fs.ReadFile(checkout, path)))
		seen := map[string]int{}
		for _, match := range snippetFence.FindAllStringSubmatch(page, -1) {
			language := "python"
			if strings.EqualFold(match[2], "r") {
				language = "r"
			}
			seen[language]++
			code := strings.ReplaceAll("\n"+match[3], "\n"+match[1], "\n")
			snippets[fmt.Sprintf("%s %s %d", path, language, seen[language])] = snippet{language, code, page}
		}
	}
	return snippets
}
