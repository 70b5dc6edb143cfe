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
	if stored, ok := f.closer.(interface {
		io.ReaderAt
		Stat() (fs.FileInfo, error)
	}); ok && f.layers == 1 && !f.marked {
		if info, err := stored.Stat(); err == nil && info.Mode().IsRegular() {
			return io.NewSectionReader(stored, 0, info.Size()), nil
		}
	}
	spool, err := newSpool()
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(struct{ io.Writer }{spool}, struct{ io.Reader }{f}) // through Write and Read, which word their errors
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return io.NewSectionReader(spool, 0, size), nil
}
