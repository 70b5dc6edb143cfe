package container

import (
	"archive/zip"
	"errors"
	"io/fs"
	"os"
)

// ErrZarr is the fault of giving a Zarr store.
var ErrZarr = errors.New("this is a Zarr store, which is not read; " +
	`save it as .h5ad, in Python: anndata.read_zarr(PATH).write_h5ad("counts.h5ad")`)

// IsZarr reports whether path is a Zarr store of version 2 or 3, as a directory or a zip archive.
func IsZarr(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	if info.IsDir() {
		return hasZarrMarker(os.DirFS(path), "")
	}
	if !info.Mode().IsRegular() { // a pipe cannot be opened twice
		return false
	}
	archive, err := zip.OpenReader(path)
	if err != nil {
		return false
	}
	defer func() { _ = archive.Close() }() // it was only read
	return hasZarrMarker(archive, "") || hasZarrMarker(archive, "*/")
}

func hasZarrMarker(store fs.FS, prefix string) bool {
	for _, marker := range []string{".zgroup", ".zarray", "zarr.json"} {
		matches, err := fs.Glob(store, prefix+marker)
		if err == nil && len(matches) > 0 {
			return true
		}
	}
	return false
}
