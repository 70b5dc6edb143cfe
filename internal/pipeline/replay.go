package pipeline

import (
	"cmp"
	"errors"
	"io"
	"os"
	"slices"

	"golang.org/x/sys/unix"

	"dmkit/internal/base/fileio"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// Rereading describes the files behind a Pass, and how often that will be run.
type Rereading struct {
	Files []*fileio.Source
	// NeedWork says that the files must be sorted or unpacked for each run.
	NeedWork bool
	// Often is for more runs than a fit and its use.
	Often    bool
	Reals    bool // as in [triplet.Options]
	Progress fileio.Progress
}

// Replayable returns a Pass over rows that can be run many times. It is the one place that decides
// whether the files are read again, or a copy of their rows.
func Replayable(rows triplet.Pass, r Rereading) triplet.Pass {
	hasPipe := slices.ContainsFunc(r.Files, func(file *fileio.Source) bool { return !file.Rereadable })
	oftenParsed := r.Often && slices.ContainsFunc(r.Files, isSlowToParse)
	if !hasPipe && !r.NeedWork && !oftenParsed && !worthSpooling(r.Files) {
		return rows
	}
	spool := &Spool{
		Source:     rows,
		Name:       r.Files[0].Name,
		Rereadable: !hasPipe,
		Options:    triplet.Options{Reals: r.Reals, Loose: r.Often}, // the rows were checked as they went in
		Progress:   r.Progress,
	}
	if len(r.Files) > 1 {
		spool.Name += " or a later input"
	}
	return spool.Each
}

func isSlowToParse(file *fileio.Source) bool {
	return file.Kind != fileio.Packed && file.Kind != fileio.HDF5 || fileio.Compression(file.Path) != ""
}

// worthSpooling reports whether the files are compressed, and so slow to read, and
// whether the temporary directory has ample room for them.
func worthSpooling(files []*fileio.Source) bool {
	const (
		largest   = 1 << 30 // past this, a second copy is more of a burden than a second read
		expansion = 16      // a generous bound on packed bytes for each compressed one
		reserve   = 1 << 26 // to leave free
	)
	var size int64
	for _, file := range files {
		if file.Info == nil || fileio.Compression(file.Path) == "" {
			return false
		}
		size += file.Info.Size()
	}
	return size < largest && freeSpace(os.TempDir()) > expansion*float64(size)+reserve
}

// freeSpace returns the bytes that can be written in dir.
func freeSpace(dir string) float64 {
	if unix.Access(dir, unix.W_OK) != nil {
		return 0
	}
	var disk unix.Statfs_t
	if err := unix.Statfs(dir, &disk); err != nil {
		return 0
	}
	return float64(disk.Bavail) * float64(disk.Bsize)
}

// A Spool runs its Source once, while it copies the rows to a packed temporary file,
// and from then on reads that file. The file has no name, and is freed with the Spool.
type Spool struct {
	Source triplet.Pass
	Name   string // of the input, for messages about its rows; may be ""
	// Rereadable says that Source may be run again, should its first run be cut short.
	Rereadable bool
	Dir        string          // "" for the default
	Options    triplet.Options // for reading the copy
	Progress   fileio.Progress // may be nil

	started bool
	whole   *fileio.File // nil until the copy is complete
}

var errSpent = errors.New("the input cannot be read twice, and its first reading was cut short; read it from a file")

// Each is the [triplet.Pass] over the rows.
func (s *Spool) Each(newWorker func() triplet.Worker) error {
	switch {
	case s.whole != nil:
		return s.replay(newWorker)
	case s.started && !s.Rereadable:
		return errSpent
	}
	s.started = true
	file, err := fileio.Scratch(s.Dir)
	if err != nil {
		return err
	}
	if err := steps.Packing(s.Source, file)(newWorker); err != nil {
		file.Discard()
		return err
	}
	s.whole = file
	return nil
}

func (s *Spool) replay(newWorker func() triplet.Worker) error {
	name := cmp.Or(s.Name, "temporary file")
	size, err := s.whole.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	content := s.Progress.Meter(name, size, io.NewSectionReader(s.whole, 0, size))
	stream, err := triplet.NewStream(name, content, nil, s.Options)
	if err != nil {
		return err
	}
	return stream.Each(newWorker)
}
