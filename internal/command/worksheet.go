package command

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/base/workbook"
	"dmkit/internal/cli"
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

// ReadTable returns what read makes of the text at path, which may be that of a worksheet or a Parquet table.
func ReadTable[T any](env *cli.Env, path string, w WorksheetFlag, read func(*fileio.Input) (T, error)) (T, error) {
	return readText(env, env.Source(path), w, read)
}

func readText[T any](env *cli.Env, s *fileio.Source, w WorksheetFlag, read func(*fileio.Input) (T, error)) (T, error) {
	var zero T
	file, err := s.Take()
	if err != nil {
		return zero, err
	}
	defer file.Close()
	if workbook.Is(file) {
		env.Use(w.name)
	}
	text, err := table.AsText(file, w.Options(env))
	if err != nil {
		return zero, err
	}
	return read(text)
}
