package foreign

import (
	"os"
	"slices"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/workbook"
	"dmkit/internal/format/regroup"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// SortMemory is the default cap on the memory of a sort, in bytes.
const SortMemory = 256 << 20

// IsContainer reports whether a file is of a kind that says itself where its samples and features are.
func IsContainer(file *fileio.Input) bool {
	switch file.Kind {
	case fileio.HDF5, fileio.JSON:
		return true
	case fileio.Zip:
		return !workbook.Is(file)
	default:
		return false
	}
}

// IsContainerAt is IsContainer for a regular file. It is false for any other path.
func IsContainerAt(path string) bool {
	info, err := os.Stat(path)
	if err != nil || path == "-" || !info.Mode().IsRegular() {
		return false
	}
	file, err := fileio.Open(path, nil)
	if err != nil {
		return false // and whoever reads it reports why
	}
	defer file.Close()
	return IsContainer(file)
}

// ReadsInPlace reports whether paths are one container whose rows can be read with no copy and no sort.
func ReadsInPlace(paths []string, opts source.Options) bool {
	if len(paths) != 1 || fileio.Compression(paths[0]) != "" || !IsContainerAt(paths[0]) {
		return false
	}
	file, err := fileio.Open(paths[0], nil)
	if err != nil {
		return false
	}
	defer file.Close()
	if file.Kind != fileio.HDF5 {
		return false
	}
	in, err := OpenFile(file, Quiet(opts))
	if err != nil {
		return false
	}
	defer in.Close()
	return in.Grouped && !in.Flip
}

// Quiet returns the options for a second look at a file, which tells the user nothing.
func Quiet(opts source.Options) source.Options {
	opts.Note = nil
	opts.Remark = nil
	opts.Watch = nil
	opts.Progress = nil
	return opts
}

// Rows reads the files that take no judgement: containers, and streams that are grouped by row.
type Rows struct {
	Paths []string
	Opts  source.Options
	// First, if not nil, is the first of the Paths, already open.
	First *fileio.Input
	// Opened sees each input, if there is a container among them.
	Opened Witness
}

// Each is the [triplet.Pass] over the rows. It can be run once.
func (r *Rows) Each(newWorker func() triplet.Worker) error {
	if r.First == nil && fileio.IsStream(r.Paths[0]) { // a pipe shows what it holds only once it is open
		first, err := fileio.Open(r.Paths[0], r.Opts.Watch)
		if err != nil {
			return err
		}
		defer first.Close()
		r.First = first
	}
	if r.hasContainer() {
		return r.joined()(newWorker)
	}
	stream, err := r.openStreams()
	if err != nil {
		return err
	}
	return stream.Each(newWorker)
}

func (r *Rows) hasContainer() bool {
	return r.First != nil && IsContainer(r.First) || slices.ContainsFunc(r.Paths, IsContainerAt)
}

func (r *Rows) openStreams() (*triplet.Stream, error) {
	if r.First == nil {
		return triplet.Open(r.Paths, r.Opts.Options)
	}
	return triplet.NewStream(r.First.Name, r.First, r.Paths[1:], r.Opts.Options)
}

func (r *Rows) joined() triplet.Pass {
	joiner := &Joiner{
		Paths:  r.Paths,
		Read:   r.Opts,
		Sort:   regroup.Options{Memory: SortMemory, Dir: r.Opts.TempDir},
		Notes:  r.Opts.Remark,
		Opened: r.Opened,
		open:   r.open,
	}
	return joiner.Pass()
}

// open opens the next input. One that is no container must be a stream, as it must be by itself.
func (r *Rows) open(path string) (*source.Matrix, error) {
	file := r.First
	r.First = nil
	if file == nil && (fileio.IsStream(path) || IsContainerAt(path)) {
		var err error
		file, err = fileio.Open(path, r.Opts.Watch)
		if err != nil {
			return nil, err
		}
	}
	if file != nil && IsContainer(file) {
		return OpenFile(file, r.Opts)
	}

	alone := &Rows{Paths: []string{path}, Opts: r.Opts, First: file}
	in := &source.Matrix{Name: path, Opts: r.Opts, Pass: alone.Each, IsStream: true, Grouped: true}
	if file != nil {
		in.Name = file.Name
		in.OnClose(file.Close)
	}
	return in, nil
}
