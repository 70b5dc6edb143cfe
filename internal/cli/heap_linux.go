package cli

import "golang.org/x/sys/unix"

// preferHugePages asks the kernel to back span with huge pages, and reports whether it agreed.
func preferHugePages(span []byte) bool { return unix.Madvise(span, unix.MADV_HUGEPAGE) == nil }
