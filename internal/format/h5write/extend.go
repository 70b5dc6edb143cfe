package h5write

import (
	"cmp"
	"io"
	"slices"

	"dmkit/internal/format/hdf5"
)

// Extend starts a file in out as a copy of another, byte for byte. New objects go after those.
// It is ended by Close, with a root from Regroup.
func Extend(out io.WriterAt, original *io.SectionReader, superblock *hdf5.Superblock) *File {
	const blockSize = 1 << 20
	f := &File{out: io.NewOffsetWriter(out, superblock.Start), end: superblock.End, extended: superblock}
	content := io.NewSectionReader(original, 0, original.Size())
	copied, err := io.CopyBuffer(io.NewOffsetWriter(out, 0), content, make([]byte, blockSize))
	if copied < original.Size() {
		f.Fail(cmp.Or(err, hdf5.ErrDamaged))
	}
	return f
}

// Regroup writes a group of the file that is extended again. The given links and attributes take the place of
// those with the same names.
func (f *File) Regroup(old *hdf5.Object, links []Link, attributes ...Attribute) Object {
	oldLinks, oldAttributes, err := old.Stored()
	f.Fail(err)
	var kept []Link
	for _, l := range oldLinks {
		if !slices.ContainsFunc(links, func(added Link) bool { return added.Name == l.Name }) {
			kept = append(kept, Link{Name: l.Name, Object: Object(l.Address), target: l.Target})
		}
	}
	messages := groupMessages(append(kept, links...))
	for _, a := range oldAttributes {
		if !slices.ContainsFunc(attributes, func(added Attribute) bool { return added.Name == a.Name }) {
			messages = append(messages, message{attributeMessage, a.Message})
		}
	}
	return f.header(messages, attributes)
}
