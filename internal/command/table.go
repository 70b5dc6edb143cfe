package command

import (
	"bufio"
	"cmp"
	"io"
	"strings"

	"dmkit/internal/base/compress"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
)

// textFormats are the values of --to that suit both a stream and a table.
var textFormats = []string{"", textFormat, "tsv.zst", "tsv.gz", csvFormat, "csv.zst", "csv.gz"}

// The cells at the start of a line that are keys.
const (
	tableKeys  = 1
	streamKeys = 2
)

// A formatFlag is --to.
type formatFlag struct{ to *string }

// asked returns the format that --to names, or "".
func (f formatFlag) asked() string {
	format, _, _ := strings.Cut(*f.to, ".")
	return format
}

// compression returns what --to asks for, and otherwise what the name of the file does.
func (f formatFlag) compression(path string) string {
	_, compression, _ := strings.Cut(*f.to, ".")
	return cmp.Or(compression, fileio.Compression(path))
}

// CreateSideTable starts a table beside the main output. It is CSV if that is, unless it is
// named .tsv, and only its own suffix compresses it.
func (f formatFlag) CreateSideTable(env *cli.Env, path string) (*bufio.Writer, error) {
	if err := checkTextName(path); err != nil {
		return nil, err
	}
	if f.asked() == csvFormat && fileio.Format(path) != textFormat {
		return createText(env, path, csvFormat, fileio.Compression(path), compressing)
	}
	warnOfTabs(env, path)
	return createText(env, path, textFormat, fileio.Compression(path), compressing)
}

// TableFlags are -o and --to, for a tool that writes a table.
type TableFlags struct {
	IntoFlag
	formatFlag
	Path *string
}

// DeclareTable declares the flags.
func DeclareTable(f *cli.Flags) *TableFlags {
	path := DeclareText(f)
	to := cli.Choice(f, "to FORMAT", "a table's format, whatever its name", textFormats...)
	return &TableFlags{formatFlag: formatFlag{to}, Path: path}
}

// Compressed reports whether the table is.
func (t *TableFlags) Compressed() bool { return t.compression(*t.Path) != "" }

// Create starts the table. It is flushed when the tool succeeds, and a write error surfaces then.
func (t *TableFlags) Create(env *cli.Env) (*bufio.Writer, error) {
	if err := t.refuseInto(); err != nil {
		return nil, err
	}
	return t.create(env, compressing)
}

// CreateLog is Create for lines that outlive a signal, as far as they were flushed.
func (t *TableFlags) CreateLog(env *cli.Env) (*bufio.Writer, error) { return t.create(env, logging) }

func (t *TableFlags) create(env *cli.Env, open textLayer) (*bufio.Writer, error) {
	path := *t.Path
	if t.asked() == "" {
		if err := checkTextName(path); err != nil {
			return nil, err
		}
		warnOfTabs(env, path)
	}
	if t.Compressed() && cli.IsTerminal(path) {
		return nil, errBinaryOnTerminal
	}
	return createText(env, path, t.asked(), t.compression(path), open)
}

// CreateShown is Create for a tool that writes a stored format, unless --show names a table.
func (t *TableFlags) CreateShown(env *cli.Env, show string) (*bufio.Writer, error) {
	switch {
	case show != "":
		return t.Create(env)
	case t.asked() != "":
		return nil, cli.Usagef("--to is for tables, and this output has a format of its own; drop it, or add --show")
	}
	return CreateText(env, *t.Path)
}

// DeclareText declares -o for a text that is no table, such as a tree or a page.
func DeclareText(f *cli.Flags) *string {
	return f.String("output o FILE", "write to FILE instead of stdout; .zst or .gz compresses")
}

// CreateText starts a text that has a format of its own, compressed by its suffix. It is
// flushed when the tool succeeds, and a write error surfaces then.
func CreateText(env *cli.Env, path string) (*bufio.Writer, error) {
	if err := checkTextName(path); err != nil {
		return nil, err
	}
	promised, ok := map[string]string{csvFormat: "CSV", ParquetFormat: "Parquet"}[fileio.Format(path)]
	if ok {
		env.Notef("warning: %s will not be %s, since this output has a format of its own", path, promised)
	}
	return createText(env, path, textFormat, fileio.Compression(path), compressing)
}

// checkTextName refuses a name that promises anything but text.
func checkTextName(path string) error {
	format, err := formatOf(path)
	if err == nil && format != textFormat {
		return cli.Usagef("%s: this output is text, not a matrix; give it another suffix", path)
	}
	return err
}

// warnOfTabs warns if a file that gets tabs is named as if it were of another format.
func warnOfTabs(env *cli.Env, path string) {
	switch fileio.Format(path) {
	case csvFormat:
		env.Notef("warning: %s gets tabs, whatever its name; --to csv writes commas", path)
	case ParquetFormat:
		env.Notef("warning: %s gets tab-separated text, whatever its name; only dm-convert writes Parquet", path)
	}
}

// A textLayer returns the writer that takes a text to its file.
type textLayer func(env *cli.Env, file io.Writer, compression string) (io.Writer, error)

func createText(env *cli.Env, path, format, compression string, open textLayer) (*bufio.Writer, error) {
	file, err := env.Create(path)
	if err != nil {
		return nil, err
	}
	text, err := open(env, file, compression)
	if err != nil {
		return nil, err
	}
	if format == csvFormat {
		text = withCommas(env, text, tableKeys)
	}
	w := bufio.NewWriterSize(text, 256<<10)
	env.OnSuccess(w.Flush)
	return w, nil
}

// compressing returns a writer to file that is closed when the tool succeeds.
func compressing(env *cli.Env, file io.Writer, compression string) (io.Writer, error) {
	w, err := compress.NewWriter(file, compression)
	if err != nil {
		return nil, err
	}
	env.OnSuccess(w.Close)
	return w, nil
}

// logging is compressing for whole lines, which a signal keeps too.
func logging(env *cli.Env, file io.Writer, compression string) (io.Writer, error) {
	w, err := compress.NewWriter(file, compression)
	if err != nil {
		return nil, err
	}
	log := compress.NewLog(w)
	env.OnSuccess(log.Close)
	env.KeepOnSignal(file, log.Salvage)
	return log, nil
}

// withCommas returns a writer that takes tab-separated lines, and gives CSV to w.
func withCommas(env *cli.Env, w io.Writer, keys int) io.Writer {
	csv := table.NewCSV(w, keys)
	env.OnSuccess(func() error {
		if csv.Guarded != "" {
			env.Notef("warning: keys such as %.60q got a ' before them, so that no spreadsheet runs them as formulas; "+
				"it is part of the key when the CSV is read back, and --to tsv keeps keys as they are", csv.Guarded)
		}
		return nil
	})
	return csv
}
