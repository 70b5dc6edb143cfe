package fileio

import (
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// descriptors is the directory of links to the open files of this process.
const descriptors = "/proc/self/fd"

// openUnnamed makes a file in dir that has no name until link gives it one, so
// that not even kill -9 leaves it behind.
func openUnnamed(dir string, mode os.FileMode) (*os.File, error) {
	if _, err := os.Stat(descriptors); err != nil { // link would fail
		return nil, err
	}
	return os.OpenFile(dir, os.O_RDWR|unix.O_TMPFILE, mode)
}

// link gives a file from openUnnamed the name path, which must not exist.
func link(f *os.File, path string) error {
	source := descriptors + "/" + strconv.Itoa(int(f.Fd()))
	return unix.Linkat(unix.AT_FDCWD, source, unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}
