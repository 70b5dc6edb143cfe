package command

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
	"dmkit/internal/format/foreign"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// SheetFlags are --groups, --group-key and the choice of a worksheet.
type SheetFlags struct {
	Path *string

	key       *string
	worksheet WorksheetFlag
	axis      sheet.Axis
	prefix    string // of the flags' names
}

// DeclareSheet declares the flags, for a tool that names the columns in its own way.
// purpose says what the tool does with groups.
func DeclareSheet(f *cli.Flags, purpose string) SheetFlags {
	return declareSheet(f, sheet.Samples, "sheet", sheetUsage+purpose)
}

// DeclareSecondSheet is DeclareSheet for a tool whose --sheet concerns its operands.
func DeclareSecondSheet(f *cli.Flags, purpose string) SheetFlags {
	return declareSheet(f, sheet.Samples, "group-sheet", sheetUsage+purpose)
}

const sheetUsage = "a sample sheet with the row keys in a column, or an annotated file such as .h5ad, "

func declareSheet(f *cli.Flags, axis sheet.Axis, worksheetFlag, usage string) SheetFlags {
	prefix := map[sheet.Axis]string{sheet.Features: "col-"}[axis]
	return SheetFlags{
		Path: f.Input(prefix+"groups FILE", usage),
		key: f.String(prefix+"group-key COLUMN",
			"the sheet's column of keys, by heading or number (default the one that matches the data)"),
		worksheet: DeclareWorksheet(f, worksheetFlag, "--"+prefix+"groups"),
		axis:      axis,
		prefix:    prefix,
	}
}

// Open returns the whole sheet, and the column of keys that is named, if any is.
func (s SheetFlags) Open(env *cli.Env) (file *sheet.File, key string, err error) {
	file, err = OpenSheet(env, *s.Path, s.axis, s.worksheet)
	return file, *s.key, err
}

// ReadGroups is ReadColumns for columns of groups, and warns of those that are unlikely to be meant.
func (s SheetFlags) ReadGroups(env *cli.Env, columns ...string) ([]*sheet.Grouping, error) {
	groupings, err := s.ReadColumns(env, columns...)
	for _, g := range groupings {
		g.WarnOfSpellings(env.Remark)
	}
	return groupings, err
}

// ReadColumns returns a Grouping for each column, or nil if no sheet is named.
func (s SheetFlags) ReadColumns(env *cli.Env, columns ...string) ([]*sheet.Grouping, error) {
	if *s.Path == "" {
		if *s.key != "" {
			return nil, s.lacksSheet("group-key")
		}
		return nil, nil
	}
	file, err := OpenSheet(env, *s.Path, s.axis, s.worksheet)
	if err != nil {
		return nil, err
	}
	groupings, err := file.Groupings(sheet.Options{
		Columns:       columns,
		Key:           *s.key,
		NameKey:       advice.Cure("name the right one with --" + s.prefix + "group-key"),
		KeysAreStored: s.axis == sheet.Samples,
	})
	if err != nil {
		return nil, err
	}
	env.AtEnd(func() { groupings[0].WarnOfNearMisses(env.Remark) })
	return groupings, nil
}

func (s SheetFlags) lacksSheet(flag string) error {
	return cli.Usagef("--%s names a column of a sheet; give the sheet with --%sgroups", s.prefix+flag, s.prefix)
}

// GroupFlags are --groups, --group-key and --group-by.
type GroupFlags struct {
	SheetFlags
	Column *string
}

// DeclareGroups declares the flags. purpose says what the tool does with groups.
func DeclareGroups(f *cli.Flags, purpose string) GroupFlags {
	return DeclareSheet(f, purpose).withColumn(f)
}

// DeclareColGroups declares the like flags for a sheet of features, whose names start with --col-.
func DeclareColGroups(f *cli.Flags, purpose string) GroupFlags {
	return declareSheet(f, sheet.Features, "col-sheet", "a sheet of features and their groups, "+purpose).withColumn(f)
}

func (s SheetFlags) withColumn(f *cli.Flags) GroupFlags {
	return GroupFlags{s, f.String(s.prefix+"group-by COLUMN",
		"the sheet's column of groups, by heading or number (default the one after the keys)")}
}

// Read returns the sheet, or nil if none is named.
func (g GroupFlags) Read(env *cli.Env) (*sheet.Grouping, error) {
	sheets, err := g.ReadWith(env)
	if sheets == nil {
		return nil, err
	}
	return sheets[0], nil
}

// ReadWith returns the column of groups and then other columns, or nil if no sheet is named.
func (g GroupFlags) ReadWith(env *cli.Env, others ...string) ([]*sheet.Grouping, error) {
	if *g.Path == "" && *g.Column != "" {
		return nil, g.lacksSheet("group-by")
	}
	return g.ReadGroups(env, append([]string{*g.Column}, others...)...)
}

// KeyedInput returns a Pass over inputs, for a tool that lets rows go without a group. It first
// finds the column of keys in sheet, which may be nil. replay says that the Pass will be run more than once.
func KeyedInput(inputs *foreign.Inputs, sheet *sheet.Grouping, replay bool) (triplet.Pass, error) {
	if !replay && !pipeline.NeedsKeys(sheet) {
		return inputs.Each, nil
	}
	counts := Replayable(inputs)
	return counts, pipeline.KeyByAllRows(counts, sheet)
}
