// Package pipeline holds the steps that several tools share: reading groups, gathering
// statistics, getting a model, and holding rows against it.
package pipeline

import (
	"fmt"
	"slices"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/pkg/triplet"
)

// GroupFlags are --groups and --group-by.
type GroupFlags struct{ Path, Column *string }

// DeclareGroups declares the flags. purpose says what the tool does with groups.
func DeclareGroups(f *cli.Flags, purpose string) GroupFlags {
	return GroupFlags{
		f.String("groups FILE", "a sample sheet, with the row keys in its first column, "+purpose),
		f.String("group-by COLUMN", "the sheet's column that holds the groups, by heading or number (default the second)"),
	}
}

// Read returns the sheet, or nil if none is named.
func (g GroupFlags) Read(env *cli.Env) (*table.Sheet, error) {
	if *g.Path == "" {
		if *g.Column != "" {
			return nil, cli.Usagef("--group-by names a column of a sheet; give the sheet with --groups")
		}
		return nil, nil
	}
	sheets, err := ReadSheet(env, *g.Path, *g.Column)
	if err != nil {
		return nil, err
	}
	return sheets[0], nil
}

// ReadSheet reads columns of the sheet at path.
func ReadSheet(env *cli.Env, path string, columns ...string) ([]*table.Sheet, error) {
	sheets, err := cli.ReadFile(env, path, func(file *fileio.Input) ([]*table.Sheet, error) { return table.ReadSheet(file, columns...) })
	if slices.ContainsFunc(sheets, func(s *table.Sheet) bool { return s.NotUTF8 }) {
		env.Note(path + ": " + label.NotUTF8)
	}
	return sheets, err
}

// stratum returns the group of rows[0], which it must have if there is a sheet.
// The error names the first few rows that have none.
func stratum(sheet *table.Sheet, rows []triplet.Row) (string, error) {
	if sheet == nil {
		return "", nil
	}
	if group := sheet.Group(rows[0].Key); group != "" {
		return group, nil
	}
	var missing []string
	for i := 0; i < len(rows) && len(missing) <= 5; i++ {
		if sheet.Group(rows[i].Key) == "" {
			missing = append(missing, rows[i].Key)
		}
	}
	return "", rows[0].Wrap(fmt.Errorf("%s gives no group to %s (its keys begin %s); add these rows to it, or leave them out with dm-convert --rows",
		sheet.Name, label.Few(missing, 5), sheet.FirstKeys()))
}
