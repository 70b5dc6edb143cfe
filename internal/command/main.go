// Package command is what the tools share above the library: it turns their common
// flags into passes, sinks, sheets and models, and words the library's cures for the shell.
package command

import "dmkit/internal/cli"

// Main runs a tool and exits.
func Main(tool *cli.Tool) { cli.Main(tool, libraryCures) }
