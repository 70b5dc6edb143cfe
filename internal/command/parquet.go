package command

import (
	"io"

	"dmkit/internal/base/fileio"
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
)

// ParquetFormat is the format that only a tool with [OutputFlags.Parquet] writes.
const ParquetFormat = "parquet"

// A ParquetWriter is a sink that writes its table when it is closed.
type ParquetWriter interface {
	pipeline.Sink
	io.Closer
}

func (out *OutputFlags) wantsParquet(path string) bool {
	return *out.to == ParquetFormat || *out.to == "" && fileio.Format(path) == ParquetFormat
}

func (out *Outputs) openParquet(path string) (pipeline.Sink, error) {
	env := out.env
	switch {
	case out.Parquet == nil:
		return nil, cli.Usagef("%s: .parquet files are not written by this tool; pipe it into dm-convert", path)
	case cli.IsTerminal(path):
		return nil, errBinaryOnTerminal
	case fileio.Compression(path) != "":
		return nil, cli.Usagef("%s: Parquet is compressed within; end the name with .parquet", path)
	case *out.like != "":
		return nil, cli.Usagef("--like does not shape a long table in Parquet; drop it")
	}
	out.flags.Idle("on Parquet, which keeps every digit", "digits")
	file, err := env.Create(path)
	if err != nil {
		return nil, err
	}
	w, err := out.Parquet(file, out.read.Sort.Dir)
	if err != nil {
		return nil, err
	}
	env.OnSuccess(w.Close)
	return w, nil
}
