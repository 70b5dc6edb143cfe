package fileio

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
)

// descriptorOf returns the open descriptor that path stands for, as /dev/stdout, /dev/fd/3 and
// /proc/self/fd/3 do, and any link to them.
func descriptorOf(path string) (fd int, ok bool) {
	ownDirs := []string{"/dev/fd", "/proc/" + strconv.Itoa(os.Getpid()) + "/fd"}
	for range mostLinks {
		absolute, _ := filepath.Abs(path) // "" is in no directory of descriptors
		dir, _ := filepath.EvalSymlinks(filepath.Dir(absolute))
		fd, err := strconv.Atoi(filepath.Base(path))
		if err == nil && slices.Contains(ownDirs, dir) {
			return fd, true
		}
		path, ok = followLink(path)
		if !ok {
			break
		}
	}
	return 0, false
}

// duplicate returns a file that shares its position with fd. Opening the descriptor's path would
// give a position of its own, and the next command to write to fd would overwrite the data.
func duplicate(fd int, name string) (*os.File, error) {
	copied, err := syscall.Dup(fd)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(copied), name), nil
}
