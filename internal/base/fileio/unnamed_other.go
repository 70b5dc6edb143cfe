//go:build !linux

package fileio

import (
	"errors"
	"os"
)

// Only Linux has files without a name. The callers fall back on a temporary one.

func openUnnamed(string, os.FileMode) (*os.File, error) { return nil, errors.ErrUnsupported }

func link(*os.File, string) error { return errors.ErrUnsupported }
