package container

import "dmkit/internal/format/hdf5"

// FrameNames returns the names of the lines of an AnnData file's obs or var, and those of its columns.
func FrameNames(root *hdf5.Object, name string) (lines, columns []string, err error) {
	f, err := openFrame(root, name)
	if err != nil {
		return nil, nil, err
	}
	columns, err = f.headings()
	return f.names, columns, err
}
