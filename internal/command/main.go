// Package command is what the tools share above the library: it turns their common
// flags into passes, sinks, sheets and models, and words the cures that name flags.
package command

import (
	"maps"

	"dmkit/internal/base/advice"
	"dmkit/internal/cli"
)

// Main runs a tool and exits. own words the cures of the tool's own analysis, and may be nil.
func Main(tool *cli.Tool, own advice.Wording) {
	cures := maps.Clone(libraryCures)
	maps.Copy(cures, formatCures)
	maps.Copy(cures, own)
	cli.Main(tool, cures)
}
