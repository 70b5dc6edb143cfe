package cli

import "golang.org/x/sys/unix"

func preferHugePages(span []byte) bool { return unix.Madvise(span, unix.MADV_HUGEPAGE) == nil }
