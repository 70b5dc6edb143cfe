package foreign

import (
	"fmt"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
)

// openParquet reads file as a long table, if it is in Parquet and the options have a reader for that.
func openParquet(in *source.Input, file *fileio.Input) (isParquet bool, err error) {
	if in.Opts.Parquet == nil {
		return false, nil
	}
	text, err := in.Opts.Parquet(file, in.NewSpool)
	if text == nil {
		return false, err
	}
	in.File = text
	in.OnClose(text.Close)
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
