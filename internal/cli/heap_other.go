//go:build !linux

package cli

func preferHugePages([]byte) bool { return false }
