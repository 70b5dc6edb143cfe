package wide

import "dmkit/internal/base/advice"

// The cures for the faults that this package finds.
const (
	AddHeader advice.Cure = "add one (if the first line is one, set Options.From to Wide), " +
		"or pick the columns of a long table with Options.Fields"
	ChooseLayout     advice.Cure = "set Options.From to Long or Wide"
	PickOtherFields  advice.Cure = "Options.Fields picks others"
	PickLongFields   advice.Cure = ", or for a long table Options.Fields"
	GiveKnownFormat  advice.Cure = "give a file in one of the formats that can be read"
	TransposeSamples advice.Cure = "if they are samples, set Options.Transpose"
	FillMissing      advice.Cure = "fill it in, or set Options.MissingZero"
	DropTextColumn   advice.Cure = "if the column holds no counts, leave it out with Options.DropColumns"
)
