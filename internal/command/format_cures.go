package command

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/format/container"
	"dmkit/internal/format/matrix"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
)

// formatCures words the cures of the format layer. Every tool needs them, since --like
// reads a file of any format.
var formatCures = advice.Wording{
	source.ChooseDuplicates: "choose --duplicates rename or --duplicates sum",

	wide.AddHeader: "add one (if the first line is one, say --from wide), " +
		"or pick the columns of a long table with --fields",
	wide.ChooseLayout:     "say --from long or --from wide",
	wide.PickOtherFields:  "--fields picks others",
	wide.PickLongFields:   ", or for a long table --fields",
	wide.GiveKnownFormat:  "dm-convert --help lists the formats that can be read",
	wide.TransposeSamples: "if they are samples, add --transpose",
	wide.FillMissing:      "fill it in, or use --na zero",
	wide.DropTextColumn:   "if the column holds no counts, leave it out with --drop-columns",

	container.DropLayer:       "drop --layer",
	container.PickLayer:       "pick one with --layer: {detail}",
	container.PickCountsLayer: ", or pick them with --layer: {detail}",
	container.PickGenome:      "pick one with --genome: {detail}",

	matrix.MatchLike: "give --like a file with the same rows and columns, such as a .dmb copy of the counts",
	matrix.GiveLike:  "--like FILE takes them from a matrix with the same keys",
}
