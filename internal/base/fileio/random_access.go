package fileio

import (
	"fmt"
	"io"
	"io/fs"
)

// Random gives random access to the content of a file that has not been read from, but by Random.
// Unless it is a regular file that needed no decoding, it is copied to a temporary one.
func (f *Input) Random() (*io.SectionReader, error) {
	if f.stored == nil {
		f.stored = f.inPlace()
	}
	if f.stored == nil {
		// Hiding ReadFrom and WriteTo makes the copy use Write and Read, which explain their errors.
		copied, err := f.spool(func(w io.Writer) error {
			_, err := io.Copy(struct{ io.Writer }{w}, struct{ io.Reader }{f})
			return err
		})
		if err != nil {
			return nil, err
		}
		f.stored = copied
	}
	return io.NewSectionReader(f.stored, 0, f.stored.Size()), nil
}

// Converted returns what convert writes of the content, such as the text of a worksheet.
// It is closed with f.
func (f *Input) Converted(convert func(w io.Writer, content *io.SectionReader) error) (*Input, error) {
	content, err := f.Random()
	if err != nil {
		return nil, err
	}
	converted, err := f.spool(func(w io.Writer) error { return convert(w, content) })
	if err != nil {
		return nil, err
	}
	return f.derive(converted)
}

// spool returns what write writes, from a temporary file that lasts until Close.
func (f *Input) spool(write func(io.Writer) error) (*io.SectionReader, error) {
	scratch, err := Scratch(f.TempDir)
	if err != nil {
		return nil, err
	}
	f.owned = append(f.owned, scratch.Discard)
	if err := write(scratch); err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	size, err := scratch.Seek(0, io.SeekCurrent)
	return io.NewSectionReader(scratch, 0, size), err
}

// derive returns an Input of f's name, which is closed with f.
func (f *Input) derive(content io.Reader) (*Input, error) {
	derived, err := NewInput(f.Name, content)
	if err != nil {
		return nil, err
	}
	derived.TempDir = f.TempDir
	f.owned = append(f.owned, derived.Close)
	return derived, nil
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
