package fileio

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"
)

// Artifact opens the member of a QIIME 2 artifact, a zip archive, that is named
// data/member. It returns any other file as it is.
func (f *Input) Artifact(member string, newSpool func() (Spool, error)) (*Input, error) {
	if f.Kind != Zip {
		return f, nil
	}
	stored, err := f.Random(newSpool)
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(stored, stored.Size())
	if err != nil {
		return nil, fmt.Errorf("%s: the zip archive is cut or damaged; copy or make it again", f.Name)
	}
	var found []string
	for _, entry := range archive.File {
		if parts := strings.Split(entry.Name, "/"); len(parts) == 3 && parts[1] == "data" {
			if found = append(found, path.Base(entry.Name)); parts[2] != member {
				continue
			}
			u := &unpacker{format: "zip"}
			if u.r, err = entry.Open(); err != nil {
				return nil, fmt.Errorf("%s: %w", f.Name, u.explain(err))
			}
			return NewInput(f.Name, u)
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s: this zip archive is no QIIME 2 artifact; save a spreadsheet as CSV, and an .npz as Matrix Market", f.Name)
	}
	slices.Sort(found)
	return nil, fmt.Errorf("%s: the artifact holds %.80q, not %s; give the artifact that has it", f.Name, strings.Join(found, ", "), member)
}
