package command

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/format/source"
)

// formatCures words the cures of the format layer. Every tool needs them, since --like
// reads a file of any format.
var formatCures = advice.Wording{
	source.ChooseDuplicates: "choose --duplicates rename or --duplicates sum",
}
