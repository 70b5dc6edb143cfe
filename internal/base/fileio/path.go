package fileio

import (
	"os"
	"path/filepath"
	"strings"
)

// Compression returns "zst", "gz" or "", as the name of a file asks.
func Compression(path string) string {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".zst", ".zstd":
		return "zst"
	case ".gz":
		return "gz"
	}
	return ""
}

// SplitSuffix cuts the suffixes of format and compression, such as ".tsv.zst", from path.
func SplitSuffix(path string) (stem, suffix string) {
	stem = withoutCompression(path)
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return stem, path[len(stem):]
}

// Format returns the suffix that names a file's format, in lower case and without its
// dot: "tsv" for "counts.TSV.zst".
func Format(path string) string {
	suffix := filepath.Ext(withoutCompression(path))
	return strings.ToLower(strings.TrimPrefix(suffix, "."))
}

func withoutCompression(path string) string {
	if Compression(path) == "" {
		return path
	}
	return strings.TrimSuffix(path, filepath.Ext(path))
}

// IsStream reports whether path is a pipe, a device or the like, which can be read only once.
func IsStream(path string) bool {
	_, isDescriptor := descriptorOf(path)
	if path == "-" || isDescriptor {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}
