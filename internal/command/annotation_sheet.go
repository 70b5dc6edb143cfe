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

func (s SheetFlags) readGrid(env *cli.Env) (grid *sheet.Grid, isStored bool, err error) {
	src := env.Source(*s.Path)
	file, err := src.Peek()
	if err != nil {
		return nil, false, err
	}
	if s.prefix != "" && file.Kind == fileio.Zip && !workbook.Is(file) {
		content, err := file.Artifact(fileio.TaxonomyMember, fileio.BIOMMember)
		if err != nil {
			return nil, false, err
		}
		if !foreign.IsContainer(content) {
			grid, err = sheet.ReadGrid(content)
			return grid, false, err
		}
	}
	if !foreign.IsContainer(file) {
		grid, err = readText(env, src, s.worksheet, sheet.ReadGrid)
		return grid, false, err
	}
	input := foreign.NewInput(src, s.containerOptions(env))
	read := input.FeatureAnnotations
	if s.prefix == "" {
		read = input.Annotations
	}
	annotations, err := read()
	if err != nil {
		return nil, false, err
	}
	if annotations == nil || len(annotations.Columns) == 0 {
		return nil, false, fmt.Errorf("%s: this file has no annotations to take groups from; give a sheet", input.Name)
	}
	grid, err = annotations.Grid(input.Name)
	return grid, true, err
}

// containerOptions open the matrix that the input's flags choose, since a file may have no default one.
func (s SheetFlags) containerOptions(env *cli.Env) foreign.Options {
	opts := container.Options{
		FeatureType:     "all",
		Modality:        env.Typed(advice.OptionModality),
		Genome:          env.Typed(advice.OptionGenome),
		AnnotationsOnly: s.prefix == "",
		Symbols:         s.prefix != "" && env.Typed(advice.OptionNames) == bySymbol,
	}
	if slices.Contains(env.Args, *s.Path) {
		opts.Layer = env.Typed(advice.OptionLayer)
	}
	return foreign.Options{Options: source.Options{Reals: true, Duplicates: source.DuplicatesRename}, Container: opts}
}
