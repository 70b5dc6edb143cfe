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

// keyHeading stands above the keys of annotations. AnnData reserves it, so no column has it.
const keyHeading = "_index"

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
	if annotations == nil || len(annotations.Headings) == 0 {
		return nil, false, fmt.Errorf("%s: this file has no annotations to take groups from; give a sheet", input.Name)
	}
	grid, err = gridOf(input.Name, annotations)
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

// gridOf lays annotations out as a sheet with a header, and with the keys first.
func gridOf(name string, a *source.Annotations) (*sheet.Grid, error) {
	grid := &sheet.Grid{Name: name}
	columns := slices.Concat([][]string{a.Keys}, a.Columns)
	var cells [][]byte
	for _, heading := range slices.Concat([]string{keyHeading}, a.Headings) {
		cells = append(cells, []byte(heading))
	}
	if err := grid.Add(1, cells); err != nil {
		return nil, err
	}
	for i := range a.Keys {
		for j, column := range columns {
			cells[j] = append(cells[j][:0], column[i]...)
		}
		if err := grid.Add(int64(i)+2, cells); err != nil {
			return nil, err
		}
	}
	return grid, nil
}
