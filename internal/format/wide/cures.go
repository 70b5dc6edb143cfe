package wide

import "dmkit/internal/base/advice"

// The cures for the faults that this package finds, and for its decisions where they are wrong.
const (
	AddHeader advice.Cure = "add one (if the first line is one, set Options.From to Wide), " +
		"or pick the columns of a long table with Options.Fields"
	ChooseLayout     advice.Cure = "set Options.From to Long or Wide"
	PickOtherFields  advice.Cure = "Options.Fields picks others"
	PickFieldsIfLong advice.Cure = "if each line is one entry, set Options.Fields to {detail}"
	GiveKnownFormat  advice.Cure = "give a file in one of the formats that can be read"

	SamplesInRows     advice.Cure = "if they are samples, set Options.Samples to InRows"
	SamplesInCols     advice.Cure = "if they are features, set Options.Samples to InCols"
	SamplesFirstIfNot advice.Cure = "if they are features, set Options.Samples to InRows"
	SamplesSecondIfSo advice.Cure = "if they are features, and should be the columns, set Options.Samples to InCols"

	ChooseKey           advice.Cure = "Options.Key picks another column"
	ChooseKeyForRepeats advice.Cure = "name the lines by a column without repeats, with the Options.Key {detail}, " +
		"or choose DuplicatesRename or DuplicatesSum"
	NumberLines         advice.Cure = "add a first column of names, or number the lines with NoKey"
	NumberLinesIfCounts advice.Cure = "if those are counts, add a first column of names, or number the lines with NoKey"

	KeepColumns    advice.Cure = "if they hold counts, choose the columns with Options.KeepColumns"
	DropIfNoCounts advice.Cure = "if it holds no counts, set Options.DropColumns to {detail}"
	ChooseStrand   advice.Cure = "if that is the library's kind, set Options.KeepColumns to {detail}"

	FillMissing    advice.Cure = "fill it in, or if it means no counts set Options.MissingZero"
	RoundEstimates advice.Cure = "estimated counts, as from salmon or RSEM, can be rounded"
	GiveCounts     advice.Cure = "give the raw counts, or set Options.Reals to take the values as they are"
)
