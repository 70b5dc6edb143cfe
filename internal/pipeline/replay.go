package pipeline

import (
	"errors"
	"io"
	"os"
	"slices"

	"golang.org/x/sys/unix"

	"dmkit/internal/base/fileio"
	"dmkit/pkg/triplet"
)

// Read returns a Pass over the files at paths, which opens them each time that it runs.
func Read(paths []string, opts triplet.Options) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		stream, err := triplet.Open(paths, opts)
		if err != nil {
			return err
		}
		return stream.Each(newWorker)
	}
}

// Replayable returns a Pass over the files at paths that can be run many times. A pipe
// is spooled. Files are read again, unless a spool of modest size would be quicker.
func Replayable(paths []string, opts triplet.Options, progress fileio.Progress) triplet.Pass {
	rereadable := CanReread(paths)
	if rereadable && !worthSpooling(paths) {
		return Read(paths, opts)
	}
	spool := &Spool{
		Source:     Read(paths, opts),
		Rereadable: rereadable,
		Options:    triplet.Options{Reals: opts.Reals, Loose: opts.Loose},
		Progress:   progress,
	}
	return spool.Each
}

// CanReread reports whether none of the paths is a pipe or the like.
func CanReread(paths []string) bool { return !slices.ContainsFunc(paths, fileio.IsStream) }

// worthSpooling reports whether the files are compressed, and so slow to read, and
// whether the temporary directory has ample room for them.
func worthSpooling(paths []string) bool {
	const (
		largest   = 1 << 30 // past this, a second copy is more of a burden than a second read
		expansion = 16      // a generous bound on packed bytes for each compressed one
		reserve   = 1 << 26 // to leave free
	)
	var size int64
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || fileio.Compression(path) == "" {
			return false
		}
		size += info.Size()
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
	if err := s.record(file, newWorker); err != nil {
		file.Discard()
		return err
	}
	s.whole = file
	return nil
}

func (s *Spool) record(file *fileio.File, newWorker func() triplet.Worker) error {
	const exact = 17
	w, err := triplet.NewWriter(file, triplet.WriteOptions{Packed: true, Digits: exact})
	if err != nil {
		return err
	}
	copied := s.Source.Then(func() triplet.Worker { return w.Write })
	if err := copied(newWorker); err != nil {
		return err
	}
	return w.Close()
}

func (s *Spool) replay(newWorker func() triplet.Worker) error {
	const name = "temporary file"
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
