//go:build race

package test

// buildFlags put the commands, too, under the race detector.
var buildFlags = []string{"-race"}
