package fileio

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"
)

// The names of the data files within QIIME 2 artifacts.
const (
	TreeMember     = "tree.nwk"
	TaxonomyMember = "taxonomy.tsv"
	BIOMMember     = "feature-table.biom"
)

// Artifact opens the member of a QIIME 2 artifact, a zip archive, that is named
// data/member, or one of the substitutes. It returns any other file as it is.
// The member is closed with f.
func (f *Input) Artifact(member string, substitutes ...string) (*Input, error) {
	if f.Kind != Zip {
		return f, nil
	}
	stored, err := f.Random()
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(stored, stored.Size())
	if err != nil {
		return nil, fmt.Errorf("%s: the zip archive is cut or damaged; copy or make it again", f.Name)
	}

	var others []string
	for _, entry := range archive.File {
		parts := strings.Split(entry.Name, "/") // UUID/data/member
		if len(parts) != 3 || parts[1] != "data" {
			continue
		}
		if parts[2] == member || slices.Contains(substitutes, parts[2]) {
			return f.openMember(entry)
		}
		others = append(others, path.Base(entry.Name))
	}
	if len(others) == 0 {
		return nil, fmt.Errorf("%s: this zip archive is no QIIME 2 artifact; "+
			"save a spreadsheet as CSV, and an .npz as Matrix Market", f.Name)
	}
	slices.Sort(others)
	return nil, fmt.Errorf("%s: the artifact holds %.80q, not %s; give the artifact that has it",
		f.Name, strings.Join(others, ", "), member)
}

func (f *Input) openMember(entry *zip.File) (*Input, error) {
	content, err := entry.Open()
	u := &unpacker{r: content, format: "zip"}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, u.explain(err))
	}
	return f.derive(u)
}
