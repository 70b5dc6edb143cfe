package fileio

import (
	"fmt"
	"io"
	"io/fs"
)

// A Spool is scratch space that is freed with the process.
type Spool interface {
	io.Writer
	io.ReaderAt
}

// Random gives random access to the content of a file that has not been read from.
// Unless it is a regular file that needed no decoding, it is copied to a new spool.
func (f *Input) Random(newSpool func() (Spool, error)) (*io.SectionReader, error) {
	stored := f.inPlace()
	if stored != nil {
		return stored, nil
	}
	spool, err := newSpool()
	if err != nil {
		return nil, err
	}
	// Hiding ReadFrom and WriteTo makes the copy use Write and Read, which explain their errors.
	size, err := io.Copy(struct{ io.Writer }{spool}, struct{ io.Reader }{f})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return io.NewSectionReader(spool, 0, size), nil
}

// A storedFile is what an Input was opened from, if that has a path.
type storedFile interface {
	io.ReaderAt
	Stat() (fs.FileInfo, error)
}

// inPlace returns the file itself if it is a regular one whose bytes are the content, or nil.
func (f *Input) inPlace() *io.SectionReader {
	stored, ok := f.closer.(storedFile)
	decoded := f.layers != 1 || f.marked
	if !ok || decoded {
		return nil
	}
	info, err := stored.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return io.NewSectionReader(stored, 0, info.Size())
}
