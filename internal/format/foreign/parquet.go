package foreign

import (
	"fmt"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
)

// openParquet reads file as a long table, if it is in Parquet and the options have a reader for that.
func openParquet(in *source.Matrix, file *fileio.Input) (isParquet bool, err error) {
	if file.Kind != fileio.Parquet || table.ParquetAsText == nil {
		return false, nil
	}
	text, err := table.AsText(file, in.Opts.Workbook)
	if err != nil {
		return false, err
	}
	in.File = text
	in.Opts.Use(advice.OptionFrom)
	isWide, err := wide.Detect(in)
	if err != nil {
		return true, err
	}
	if isWide {
		return true, fmt.Errorf("%s: this seems a wide table, and only long ones are read from Parquet; "+
			"if it is long, name its columns with --fields R,C,V; if not, save it as CSV", in.Name)
	}
	if err := openStream(in); err != nil {
		return true, err
	}
	in.Format = "Parquet, " + in.Format
	return true, nil
}
