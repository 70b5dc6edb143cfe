package command

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/format/container"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/matrix"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
)

// formatCures words the cures of the format layer. Every tool needs them, since --like
// reads a file of any format.
var formatCures = advice.Wording{
	source.ChooseDuplicates: "choose --duplicates rename or --duplicates sum",

	foreign.SeparateSamples: "tell them apart with dm-convert --prefix A_,B_ or add them up with --duplicates sum",
	foreign.RoundValues:     ", and --round would round them",

	wide.AddHeader: "add one (if the first line is one, say --from wide), " +
		"or pick the columns of a long table with --fields",
	wide.ChooseLayout:     "say --from long or --from wide",
	wide.PickOtherFields:  "--fields picks others",
	wide.PickFieldsIfLong: "if each line is one entry, add --fields {detail}",
	wide.GiveKnownFormat:  "dm-convert --help lists the formats that can be read",

	wide.SamplesInRows:     "if they are samples, add --samples rows",
	wide.SamplesInCols:     "if they are features, add --samples cols",
	wide.SamplesFirstIfNot: "if they are features, add --samples rows",
	wide.SamplesSecondIfSo: "if they are features, and should be the columns, add --samples cols",

	wide.ChooseKey: "--key picks another column",
	wide.ChooseKeyForRepeats: "--key {detail} names the lines without repeats, " +
		"or choose --duplicates rename or --duplicates sum",
	wide.NumberLines:         "add a first column of names, or number the lines with --key none",
	wide.NumberLinesIfCounts: "if those are counts, add a first column of names, or number the lines with --key none",

	wide.KeepColumns:    "if they hold counts, choose the columns with --keep-columns",
	wide.DropIfNoCounts: "if it holds no counts, use --drop-columns {detail}",
	wide.ChooseStrand:   "if that is the library's kind, add --keep-columns {detail}",

	wide.FillMissing:    "fill it in, or if it means no counts use --na zero",
	wide.RoundEstimates: "estimated counts, as from salmon or RSEM, want --round",
	wide.GiveCounts:     "give the raw counts, or add --reals to convert the values as they are",

	container.DropLayer:       "drop --layer",
	container.PickLayer:       "pick one with --layer: {detail}",
	container.PickCountsLayer: ", or pick them with --layer: {detail}",
	container.PickModality:    "pick one with --modality: {detail}",
	container.PickGenome:      "pick one with --genome: {detail}",

	matrix.MatchLike: "give --like a file with the same rows and columns, such as a .dmb copy of the counts",
	matrix.GiveLike:  "--like FILE takes the order from the original, and so does a pipe with --to dmb",
}
