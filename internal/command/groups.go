package command

import (
	"slices"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
)

// GroupFlags are --groups and --group-by.
type GroupFlags struct{ Path, Column *string }

// DeclareGroups declares the flags. purpose says what the tool does with groups.
func DeclareGroups(f *cli.Flags, purpose string) GroupFlags {
	return GroupFlags{
		Path: f.String("groups FILE", "a sample sheet, with the row keys in its first column, "+purpose),
		Column: f.String("group-by COLUMN",
			"the sheet's column that holds the groups, by heading or number (default the second)"),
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
	sheets, err := cli.ReadFile(env, path, func(file *fileio.Input) ([]*table.Sheet, error) {
		return table.ReadSheet(file, columns...)
	})
	if slices.ContainsFunc(sheets, func(s *table.Sheet) bool { return s.NotUTF8 }) {
		env.Note(path + ": " + label.NotUTF8)
	}
	return sheets, err
}
