package command

import (
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/workbook"
	"dmkit/internal/cli"
	"dmkit/internal/format/container"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/source"
)

// A WorksheetFlag chooses the worksheet of one file, if that is a workbook.
type WorksheetFlag struct {
	name  string
	sheet *string
}

// DeclareWorksheet declares the flag of that name. file is what the help calls the file.
func DeclareWorksheet(f *cli.Flags, name, file string) WorksheetFlag {
	sheet := f.String(name+" NAME", "the worksheet, by name or number, if "+file+" is .xlsx (default the first)")
	f.Idle("unless "+file+" is an Excel workbook", name)
	return WorksheetFlag{name, sheet}
}

// Options returns the choice that the flag makes.
func (w WorksheetFlag) Options(env *cli.Env) workbook.Options {
	return workbook.Options{Sheet: *w.sheet, Choose: advice.Cure("choose another with --" + w.name), Notes: env.Remark}
}

// For is Options for a file that the flag applies to, if it is a workbook.
func (w WorksheetFlag) For(env *cli.Env, file *fileio.Input) workbook.Options {
	if w.sheet == nil {
		return workbook.Options{Choose: "move the right one to the front", Notes: env.Remark}
	}
	if workbook.Is(file) {
		env.Use(w.name)
	}
	return w.Options(env)
}

// OpenSheet opens the sheet at path: a text, a worksheet, a Parquet table, or the annotations of a container.
// w is the zero value if no flag chooses its worksheet.
func OpenSheet(env *cli.Env, path string, axis sheet.Axis, w WorksheetFlag) (*sheet.File, error) {
	src := env.Source(path)
	file, err := src.Peek()
	if err != nil {
		return nil, err
	}
	if axis == sheet.Features && foreign.IsContainer(file) {
		file, err = file.Artifact(fileio.TaxonomyMember, fileio.BIOMMember)
		if err != nil {
			return nil, err
		}
	}
	if foreign.IsContainer(file) {
		return openAnnotations(env, src, axis)
	}
	_, err = src.Take()
	return sheet.InFile(file, w.For(env, file)), err
}

func openAnnotations(env *cli.Env, src *fileio.Source, axis sheet.Axis) (*sheet.File, error) {
	// The matrix is the one that the input's flags choose, since a file may have no default one.
	choice := container.Options{
		FeatureType:     "all",
		Modality:        env.Typed(advice.OptionModality),
		Genome:          env.Typed(advice.OptionGenome),
		AnnotationsOnly: axis == sheet.Samples,
		Symbols:         axis == sheet.Features && env.Typed(advice.OptionNames) == bySymbol,
	}
	if slices.Contains(env.Args, src.Path) {
		choice.Layer = env.Typed(advice.OptionLayer)
	}
	lenient := source.Options{Reals: true, Duplicates: source.DuplicatesRename}
	stored, err := foreign.NewInput(src, foreign.Options{Options: lenient, Container: choice}).Annotations(axis)
	if err != nil {
		return nil, err
	}
	if stored == nil {
		return nil, fmt.Errorf("%s: this file has no annotations to take groups from; give a sheet", src.Name)
	}
	return sheet.InTable(src.Name, stored, env.Remark), nil
}

// ReadKeys reads the list at path. It returns nil for no path.
func ReadKeys(env *cli.Env, path string, axis sheet.Axis, w WorksheetFlag) (*sheet.KeyList, error) {
	if path == "" {
		return nil, nil
	}
	file, err := OpenSheet(env, path, axis, w)
	if err != nil {
		return nil, err
	}
	return file.KeyList()
}
